// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "../application/status.h"

#include "ns3/net-device.h"
#include "ns3/node.h"
#include "ns3/packet.h"

#include <functional>
#include <memory>

namespace ns3::peco
{

/// One way to send, sleep and die, whatever the kind of device.
class Radio
{
  public:
    /// The node's first 802.15.4, Wi-Fi or simple device, or null.
    static Ptr<NetDevice> FindDevice(Ptr<Node> node);
    static std::unique_ptr<Radio> Attach(Ptr<NetDevice> device);

    virtual ~Radio() = default;

    virtual void Send(Ptr<Packet> packet, const Address& to, uint16_t protocol);
    void Wake();
    /// Switches off once the queued frames are out.
    void Sleep();
    /// Drops the queued frames and switches off for good. A frame on the air still ends.
    void Kill();

    std::function<void(RadioState)> onState;
    std::function<void(Ptr<const Packet>)>
        onLost; ///< A frame came while awake, and was not decoded

    uint64_t framesSent{0};      ///< Put on the air, with retries and acknowledgements
    uint64_t framesAbandoned{0}; ///< Given up by the MAC

  protected:
    explicit Radio(Ptr<NetDevice> device);

    virtual void SwitchOn() = 0;
    /// Returns false while the device is too busy to be switched off.
    virtual bool TrySwitchOff() = 0;

    void NotifyState(RadioState state) const;
    void NotifyLost(Ptr<const Packet> packet);

    Ptr<NetDevice> m_device;
    bool m_killed{false};

  private:
    void KeepSwitchingOff();

    bool m_awake{false};
    bool m_switchingOff{false};
};

std::unique_ptr<Radio> MakeIdealRadio(Ptr<NetDevice> device);
std::unique_ptr<Radio> MakeLrWpanRadio(Ptr<NetDevice> device);
std::unique_ptr<Radio> MakeWifiRadio(Ptr<NetDevice> device);

} // namespace ns3::peco
