// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "ns3/log.h"

namespace ns3::peco::logs
{

extern LogComponent election;
extern LogComponent verdicts;
extern LogComponent energy;
extern LogComponent radio;

} // namespace ns3::peco::logs

/// NS_LOG_INFO for a component that is named for a topic, and so serves several files.
#define PECO_LOG(component, message)                                                               \
    do                                                                                             \
    {                                                                                              \
        [[maybe_unused]] auto& g_log = ::ns3::peco::logs::component;                               \
        NS_LOG_INFO(message);                                                                      \
    } while (false)
