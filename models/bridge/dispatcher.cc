// SPDX-License-Identifier: GPL-2.0-only

#include "dispatcher.h"

namespace ns3::peco
{

namespace
{
// Never freed: Python is gone by the time that static objects are destroyed.
Dispatcher& g_dispatcher = *new Dispatcher;
uint8_t g_bytes[SHARED_BYTES];
} // namespace

void
SetDispatcher(Dispatcher dispatcher)
{
    g_dispatcher = std::move(dispatcher);
}

int
Dispatch(Event event, int target, int a, int b, int c)
{
    return g_dispatcher ? g_dispatcher(static_cast<int>(event), target, a, b, c) : -1;
}

uint8_t*
SharedBytes()
{
    return g_bytes;
}

} // namespace ns3::peco
