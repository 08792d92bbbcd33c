// SPDX-License-Identifier: GPL-2.0-only

#include "radio.h"

#include "ns3/simulator.h"

namespace ns3::peco
{

namespace
{

/// A simple device, given the airtime of an 802.15.4 frame so that radio states can be billed.
class IdealRadio : public Radio
{
  public:
    explicit IdealRadio(Ptr<NetDevice> device)
        : Radio(device)
    {
        device->TraceConnectWithoutContext("PhyRxDrop",
                                           MakeCallback(&IdealRadio::NotifyLost, this));
    }

    void Send(Ptr<Packet> packet, const Address& to, uint16_t protocol) override
    {
        const int headerBytes = 17; // PHY 6, MAC 9, checksum 2
        const int microsecondsPerByte = 32;
        const Time now = Simulator::Now();
        m_busyUntil = Max(m_busyUntil, now) +
                      MicroSeconds(microsecondsPerByte * (packet->GetSize() + headerBytes));
        ++m_queued;
        Simulator::Schedule(m_busyUntil - now, &IdealRadio::Finish, this, packet, to, protocol);
        NotifyState(RadioState::Transmit);
    }

  private:
    void Finish(Ptr<Packet> packet, Address to, uint16_t protocol)
    {
        if (!m_killed)
        {
            ++framesSent;
            Radio::Send(packet, to, protocol);
        }
        if (--m_queued == 0)
        {
            NotifyState(RadioState::Listen);
        }
    }

    void SwitchOn() override
    {
        NotifyState(m_queued ? RadioState::Transmit : RadioState::Listen);
    }

    bool TrySwitchOff() override
    {
        if (m_queued == 0)
        {
            NotifyState(RadioState::Off);
        }
        return m_queued == 0;
    }

    Time m_busyUntil;
    int m_queued{0};
};

} // namespace

std::unique_ptr<Radio>
MakeIdealRadio(Ptr<NetDevice> device)
{
    return std::make_unique<IdealRadio>(device);
}

} // namespace ns3::peco
