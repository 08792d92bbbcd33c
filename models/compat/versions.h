// SPDX-License-Identifier: GPL-2.0-only
#pragma once

/// Every way in which the supported releases of ns-3 differ, as far as this module can tell.
namespace ns3::peco::versions
{

/// From 3.47 an 802.15.4 PHY that is busy or sending ignores a frame, and fires no PhyRxDrop.
constexpr bool BUSY_PHY_TRACES_DROPS = PECO_NS3_MINOR < 47;

/// In 3.47 and 3.48, reading a 6LoWPAN mesh header trips an assertion in ns-3's own Address.
constexpr bool MESH_UNDER_WORKS = PECO_NS3_MINOR < 47 || PECO_NS3_MINOR > 48;

/// As the pcap format numbers them. ns-3's DLT_ names are on their way out.
constexpr unsigned PCAP_IEEE802_11 = 105;
constexpr unsigned PCAP_IEEE802_15_4 = 195;

} // namespace ns3::peco::versions
