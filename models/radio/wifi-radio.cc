// SPDX-License-Identifier: GPL-2.0-only

#include "radio.h"

#include "ns3/simulator.h"
#include "ns3/txop.h"
#include "ns3/wifi-mac-queue.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy-state-helper.h"
#include "ns3/wifi-phy.h"

namespace ns3::peco
{

namespace
{

class WifiRadio : public Radio
{
  public:
    explicit WifiRadio(Ptr<WifiNetDevice> device)
        : Radio(device),
          m_mac(device->GetMac()),
          m_phy(device->GetPhy())
    {
        using Packet = Ptr<const ns3::Packet>;
        m_phy->TraceConnectWithoutContext("PhyTxBegin",
                                          Callback<void, Packet, double>([this](Packet, double) {
                                              ++framesSent;
                                              Simulator::ScheduleNow(&WifiRadio::Follow, this);
                                          }));
        m_phy->TraceConnectWithoutContext(
            "PhyRxPayloadBegin",
            Callback<void, WifiTxVector, Time>(
                [this](WifiTxVector, Time) { Simulator::ScheduleNow(&WifiRadio::Follow, this); }));
        m_phy->TraceConnectWithoutContext(
            "PhyRxDrop",
            Callback<void, Packet, WifiPhyRxfailureReason>(
                [this](Packet packet, WifiPhyRxfailureReason) { NotifyLost(packet); }));
        m_phy->GetState()->TraceConnectWithoutContext(
            "RxError",
            Callback<void, Packet, double>([this](Packet packet, double) { NotifyLost(packet); }));
        m_mac->TraceConnectWithoutContext(
            "DroppedMpdu",
            Callback<void, WifiMacDropReason, Ptr<const WifiMpdu>>(
                [this](WifiMacDropReason, Ptr<const WifiMpdu>) { ++framesAbandoned; }));
    }

  private:
    /// Reports the PHY's state, and looks again when a transmission or reception ends.
    void Follow()
    {
        m_follow.Cancel();
        const bool sending = m_phy->IsStateTx();
        if (sending || m_phy->IsStateRx())
        {
            m_follow = Simulator::Schedule(m_phy->GetDelayUntilIdle(), &WifiRadio::Follow, this);
            return NotifyState(sending ? RadioState::Transmit : RadioState::Receive);
        }
        NotifyState(m_phy->IsStateOff() ? RadioState::Off : RadioState::Listen);
    }

    void SwitchOn() override
    {
        m_phy->ResumeFromOff();
        Follow();
    }

    bool TrySwitchOff() override
    {
        auto queue = m_mac->GetTxopQueue(m_mac->GetQosSupported() ? AC_BE : AC_BE_NQOS);
        queue->WipeAllExpiredMpdus();
        if (m_phy->IsStateTx() || (!m_killed && !queue->IsEmpty()))
        {
            return false;
        }
        if (!m_phy->IsStateOff())
        {
            m_phy->SetOffMode();
        }
        Follow();
        return true;
    }

    Ptr<WifiMac> m_mac;
    Ptr<WifiPhy> m_phy;
    EventId m_follow;
};

} // namespace

std::unique_ptr<Radio>
MakeWifiRadio(Ptr<NetDevice> device)
{
    return std::make_unique<WifiRadio>(DynamicCast<WifiNetDevice>(device));
}

} // namespace ns3::peco
