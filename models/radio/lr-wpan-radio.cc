// SPDX-License-Identifier: GPL-2.0-only

#include "channels.h"
#include "radio.h"

#include "ns3/lr-wpan-csmaca.h"
#include "ns3/lr-wpan-net-device.h"

namespace ns3::peco
{

using namespace lrwpan;

namespace
{

class LrWpanRadio : public Radio
{
  public:
    explicit LrWpanRadio(Ptr<LrWpanNetDevice> device)
        : Radio(device),
          m_mac(device->GetMac()),
          m_phy(device->GetPhy()),
          m_channel(DynamicCast<NeighbourChannel>(m_phy->GetChannel()))
    {
        using Frame = Callback<void, Ptr<const Packet>>;
        m_phy->TraceConnectWithoutContext("TrxStateValue", MakeCallback(&LrWpanRadio::OnPhy, this));
        m_phy->TraceConnectWithoutContext("PhyRxDrop",
                                          MakeCallback(&LrWpanRadio::NotifyLost, this));
        m_phy->TraceConnectWithoutContext("PhyTxBegin", Frame([this](auto) { ++framesSent; }));
        m_mac->TraceConnectWithoutContext("MacStateValue", MakeCallback(&LrWpanRadio::OnMac, this));
        m_mac->TraceConnectWithoutContext("MacTxEnqueue", Frame([this](auto) { ++m_queued; }));
        m_mac->TraceConnectWithoutContext("MacTxDequeue", Frame([this](auto) { --m_queued; }));
        m_mac->TraceConnectWithoutContext("MacTxDrop", Frame([this](auto) { ++framesAbandoned; }));
    }

  private:
    void OnMac(MacState, MacState state)
    {
        m_macState = state;
    }

    void OnPhy(PhyEnumeration, PhyEnumeration state)
    {
        m_phyState = state;
        switch (state)
        {
        case IEEE_802_15_4_PHY_RX_ON:
            return NotifyState(RadioState::Listen);
        case IEEE_802_15_4_PHY_BUSY_RX:
            return NotifyState(RadioState::Receive);
        case IEEE_802_15_4_PHY_TX_ON:
        case IEEE_802_15_4_PHY_BUSY_TX:
            return NotifyState(RadioState::Transmit);
        default:
            return NotifyState(RadioState::Off);
        }
    }

    void SwitchOn() override
    {
        if (m_channel)
        {
            m_channel->AddRx(m_phy);
        }
        m_mac->SetRxOnWhenIdle(true);
        // The receiver draws its current from now, while it starts up.
        if (m_phyState == IEEE_802_15_4_PHY_TRX_OFF)
        {
            NotifyState(RadioState::Listen);
        }
    }

    bool TrySwitchOff() override
    {
        if (m_killed && m_macState == MAC_CSMA)
        {
            DynamicCast<LrWpanNetDevice>(m_device)->GetCsmaCa()->Cancel();
            m_mac->SetLrWpanMacState(CHANNEL_ACCESS_FAILURE);
        }
        if (m_macState != MAC_IDLE || m_queued > 0)
        {
            return false;
        }
        // In the middle of a reception, SetRxOnWhenIdle(false) leaves the receiver on for good if
        // the frame is intact, and aborts ns-3 if it is not. Forcing the PHY off is safe only if it
        // stays off until that frame has ended.
        if (m_phyState == IEEE_802_15_4_PHY_BUSY_RX)
        {
            if (!m_killed)
            {
                return false;
            }
            m_phy->PlmeSetTRXStateRequest(IEEE_802_15_4_PHY_FORCE_TRX_OFF);
        }
        m_mac->SetRxOnWhenIdle(false);
        NotifyState(RadioState::Off);
        if (m_channel)
        {
            m_channel->RemoveRx(m_phy);
        }
        return true;
    }

    Ptr<LrWpanMac> m_mac;
    Ptr<LrWpanPhy> m_phy;
    Ptr<NeighbourChannel> m_channel; ///< Null for a stock channel
    MacState m_macState{MAC_IDLE};
    PhyEnumeration m_phyState{IEEE_802_15_4_PHY_TRX_OFF};
    int m_queued{0};
};

} // namespace

std::unique_ptr<Radio>
MakeLrWpanRadio(Ptr<NetDevice> device)
{
    return std::make_unique<LrWpanRadio>(DynamicCast<LrWpanNetDevice>(device));
}

} // namespace ns3::peco
