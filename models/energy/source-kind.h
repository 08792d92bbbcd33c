// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "ns3/energy-source.h"

namespace ns3::peco
{

/// The node's first energy source, or null.
Ptr<energy::EnergySource> FindSource(Ptr<Node> node);
/// Lets the source's node find it, as every stock helper does but GenericBatteryModelHelper.
void AttachToNode(Ptr<energy::EnergySource> source);

/// How one class of energy source differs from the others, where EnergySource does not say.
class SourceKind
{
  public:
    explicit SourceKind(Ptr<energy::EnergySource> source);

    /// How much more it can store, given what it holds and what it has given on balance.
    double RoomJ(double remainingJ, double givenJ) const;
    /// Calls back with the joules left whenever the source revises them, if it has such a trace.
    void Follow(std::function<void(double)> onRemainingJ) const;

    double joulesPerUnit{1};
    bool isLinear{false}; ///< What is left falls by exactly what is drawn
    double reserveJ{0};   ///< Never drawn
    double cutoffV{0};

  private:
    enum class Class
    {
        Battery,
        Basic,
        Rv,
        Generic,
        Other
    };

    energy::EnergySource* m_source;
    Class m_class{Class::Other};
};

} // namespace ns3::peco
