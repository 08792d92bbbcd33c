// SPDX-License-Identifier: GPL-2.0-only

#include "period-clock.h"

#include "ns3/simulator.h"

namespace ns3::peco
{

void
PeriodClock::Start(Time period, Time decisionTime)
{
    m_period = period;
    m_decisionTime = decisionTime;
    Tick();
}

void
PeriodClock::Stop()
{
    Simulator::Remove(m_tick);
    Simulator::Remove(m_deadline);
}

void
PeriodClock::Tick()
{
    ++m_number;
    m_tick = Simulator::Schedule(m_period, &PeriodClock::Tick, this);
    m_deadline = Simulator::Schedule(m_decisionTime, [this] { onDeadline(); });
    onPeriod();
}

void
PeriodClock::SetTimer(Time delay, int token)
{
    Simulator::Schedule(delay, &PeriodClock::FireTimer, this, m_number, token);
}

void
PeriodClock::FireTimer(int number, int token)
{
    if (number == m_number)
    {
        onTimer(token);
    }
}

} // namespace ns3::peco
