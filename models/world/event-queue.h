// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "ns3/scheduler.h"

#include <queue>
#include <vector>

namespace ns3::peco
{

/**
 * A scheduler for frames among sleepers. Events run in the same order as with any of ns-3's.
 *
 * Nearly every event is due within a frame's time, while each node keeps a few that are an hour
 * away. With a heap for each sort, the busy one stays small however large the network.
 */
class EventQueue final : public Scheduler
{
  public:
    static TypeId GetTypeId();

    void Insert(const Event& event) override;
    bool IsEmpty() const override;
    Event PeekNext() const override;
    Event RemoveNext() override;
    void Remove(const Event& event) override;

  private:
    struct IsLater
    {
        bool operator()(const Event& one, const Event& other) const
        {
            return one.key.m_ts != other.key.m_ts ? one.key.m_ts > other.key.m_ts
                                                  : one.key.m_uid > other.key.m_uid;
        }
    };

    using Heap = std::priority_queue<Event, std::vector<Event>, IsLater>;

    bool IsNextSoon() const;
    void PopNext();
    /// Makes sure that the next event is not a removed one.
    void SkipRemoved();

    Heap m_soon;
    Heap m_later;
    Heap m_removed; ///< They stay in their own heaps too, until they would be next
    uint64_t m_now{0};
};

} // namespace ns3::peco
