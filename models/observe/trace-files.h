// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "ns3/node-container.h"

#include <memory>
#include <string>

namespace ns3
{
class AnimationInterface;
class PcapFileWrapper;
} // namespace ns3

namespace ns3::peco
{

/// Files for other programs. They are complete once Close() has been called.
class TraceFiles
{
  public:
    /// False in an ns-3 that was built without that module.
    static bool HasNetAnim();

    /// One capture of every frame that any of the nodes puts on the air.
    void OpenPcap(const NodeContainer& nodes, const std::string& path);
    /// A NetAnim trace, with nodes coloured by status, and located every pollS unless that is 0.
    void OpenNetAnim(const NodeContainer& nodes,
                     const std::string& path,
                     double nodeSizeM,
                     double pollS);
    void Label(uint32_t node, const std::string& label);
    void Close();

  private:
    std::shared_ptr<AnimationInterface> m_animation;
    std::function<void()> m_closePcap;
};

} // namespace ns3::peco
