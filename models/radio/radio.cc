// SPDX-License-Identifier: GPL-2.0-only

#include "radio.h"

#include "ns3/simulator.h"

#include <map>

namespace ns3::peco
{

namespace
{
const std::map<std::string, std::unique_ptr<Radio> (*)(Ptr<NetDevice>)> MAKERS = {
    {"ns3::SimpleNetDevice", MakeIdealRadio},
    {"ns3::lrwpan::LrWpanNetDevice", MakeLrWpanRadio},
    {"ns3::WifiNetDevice", MakeWifiRadio},
};
}

Ptr<NetDevice>
Radio::FindDevice(Ptr<Node> node)
{
    for (uint32_t i = 0; i < node->GetNDevices(); ++i)
    {
        if (MAKERS.contains(node->GetDevice(i)->GetInstanceTypeId().GetName()))
        {
            return node->GetDevice(i);
        }
    }
    return nullptr;
}

std::unique_ptr<Radio>
Radio::Attach(Ptr<NetDevice> device)
{
    return MAKERS.at(device->GetInstanceTypeId().GetName())(device);
}

Radio::Radio(Ptr<NetDevice> device)
    : m_device(device)
{
}

void
Radio::Send(Ptr<Packet> packet, const Address& to, uint16_t protocol)
{
    m_device->Send(packet, to, protocol);
}

void
Radio::Wake()
{
    if (!m_awake)
    {
        m_awake = true;
        SwitchOn();
    }
}

void
Radio::Sleep()
{
    m_awake = false;
    if (!m_switchingOff)
    {
        // Never from inside one of the device's own callbacks.
        m_switchingOff = true;
        Simulator::ScheduleNow(&Radio::KeepSwitchingOff, this);
    }
}

void
Radio::Kill()
{
    m_killed = true;
    Sleep();
}

void
Radio::KeepSwitchingOff()
{
    m_switchingOff = !m_awake && !TrySwitchOff();
    if (m_switchingOff)
    {
        // Shorter than an 802.15.4 channel assessment, so no frame of a dead node slips through.
        Simulator::Schedule(MicroSeconds(100), &Radio::KeepSwitchingOff, this);
    }
}

void
Radio::NotifyState(RadioState state) const
{
    if (onState)
    {
        onState(state);
    }
}

void
Radio::NotifyLost(Ptr<const Packet> packet)
{
    if (m_awake && onLost)
    {
        onLost(packet);
    }
}

} // namespace ns3::peco
