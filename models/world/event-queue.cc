// SPDX-License-Identifier: GPL-2.0-only

#include "event-queue.h"

#include "ns3/assert.h"

namespace ns3::peco
{

NS_OBJECT_ENSURE_REGISTERED(EventQueue);

TypeId
EventQueue::GetTypeId()
{
    static TypeId tid = TypeId("ns3::peco::EventQueue")
                            .SetParent<Scheduler>()
                            .SetGroupName("Peco")
                            .AddConstructor<EventQueue>();
    return tid;
}

void
EventQueue::Insert(const Event& event)
{
    const uint64_t soonNs = 5'000'000;
    Heap& heap = event.key.m_ts - m_now < soonNs ? m_soon : m_later;
    heap.push(event);
}

bool
EventQueue::IsEmpty() const
{
    return m_soon.empty() && m_later.empty();
}

bool
EventQueue::IsNextSoon() const
{
    return m_later.empty() || (!m_soon.empty() && IsLater()(m_later.top(), m_soon.top()));
}

Scheduler::Event
EventQueue::PeekNext() const
{
    return (IsNextSoon() ? m_soon : m_later).top();
}

void
EventQueue::PopNext()
{
    (IsNextSoon() ? m_soon : m_later).pop();
}

Scheduler::Event
EventQueue::RemoveNext()
{
    NS_ASSERT(!IsEmpty());
    const Event next = PeekNext();
    PopNext();
    SkipRemoved();
    NS_ASSERT_MSG(next.key.m_ts >= m_now, "Events leave in the order of their times");
    m_now = next.key.m_ts;
    return next;
}

void
EventQueue::Remove(const Event& event)
{
    m_removed.push(event);
    SkipRemoved();
}

void
EventQueue::SkipRemoved()
{
    while (!m_removed.empty() && m_removed.top().key.m_uid == PeekNext().key.m_uid)
    {
        m_removed.pop();
        PopNext();
    }
}

} // namespace ns3::peco
