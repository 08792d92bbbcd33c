// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "ns3/application-container.h"
#include "ns3/node-container.h"
#include "ns3/vector.h"

#include <string>
#include <vector>

/// What Python asks of the simulation as a whole.
namespace ns3::peco::simulation
{

/// Why a SensorApplication cannot go on a node, or nothing if it can.
std::string FindObstacle(const NodeContainer& nodes, uint32_t index, bool mainsPowered);
Vector PositionOf(const NodeContainer& nodes, uint32_t index);
/// Adds an application to a node and to the container. Returns the node's id.
int Install(const NodeContainer& nodes, uint32_t index, ApplicationContainer& apps);
/// The id of an application's node, or -1 if the application is not a SensorApplication.
int NodeOf(const ApplicationContainer& apps, uint32_t index);
int64_t AssignStreams(const NodeContainer& nodes, int64_t stream);

std::vector<std::string> ListAttributes();
/// Whether an attribute takes the value. Seconds stand for a Time, and 0 or 1 for a boolean.
bool Accepts(const std::string& attribute, double value);
/// Returns false, where ns-3 would abort, if the attribute does not take the value.
bool SetNumber(int node, const std::string& attribute, double value);

/// Each of these ends in an Event::Call of the token.
void Schedule(int64_t delayNs, int token);
void Trace(int node, const std::string& source, int token);

void NotifyOnDestroy();
int64_t NowNs();
uint32_t CountNodes();

/// Begins a run that nothing earlier can sway, setting the user's attribute defaults aside.
void Begin(uint64_t run);
void Run();
void Stop();
/// Destroys the simulation, and puts the user's defaults back.
void End();

} // namespace ns3::peco::simulation
