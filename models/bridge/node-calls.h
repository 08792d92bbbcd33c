// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <cstdint>
#include <string_view>

/// What Python asks of one node's SensorApplication. It calls Describe() through cppyy, and the
/// others directly, so a new one needs a line in python-functions.cc.
namespace ns3::peco::node
{

/// A node's present place, and its application's attributes.
struct Facts
{
    double x;
    double y;
    double z;
    int64_t startNs;   ///< From the simulation's start
    int periodsBefore; ///< Its network's, once the node has started
    double periodS;
    double decisionS;
    double thresholdJ;
    double sensingRangeM;
    double communicationRangeM;
    double pathLossExponent;
    double listeningMw;
    double computationMw;
    double activeMw;
    double sleepMw;
    double radioOffMw;
    double radioListenMw;
    bool mainsPowered;
    bool radioOnWhenActive;
    double errorX;
    double errorY;
    double positionErrorM; ///< The deviation from which those two were drawn
    double clockDriftPpm;
    double clockRate;
};

Facts Describe(int node);
/// Where the node believes that it began its present period.
double GetX(int node);
double GetY(int node);

enum
{
    USUAL_RANGE = -1,
    FREE_FRAME = -1 ///< In place of its bits: no billing of any kind counts it
};

/// What Send() returns.
enum
{
    NO_SUCH_NODE, ///< The destination has no SensorApplication
    SEND_TAKEN,   ///< Also if the sender is dead, since that is no mistake of its protocol's
    RADIO_IS_OFF
};

/// `origin` is a peco::Origin.
int Send(int node,
         int origin,
         std::string_view payload,
         int to,
         int group,
         int bits,
         double rangeM);
void ChargeFusing(int node, int64_t bits);
void SendAfter(int node, double delayS, std::string_view payload, int group, int bits);
void SetTimer(int node, double delayS, int token);
/// Returns false if it is too late in the period for the change.
bool SetStatus(int node, int status);
void SetLeader(int node, int leader);
void SetReporting(int node, bool reporting);
void SetProtocolNetwork(int node, int network);
void SetRoutingNetwork(int node, int network);
void Join(int node, int group);
/// With `isAll`, the bytes are ignored and every frame is news.
void ListenFor(int node, bool isRouting, bool isAll, std::string_view firstBytes);
void Hold(int node, int kind);
void Sift(int node, int kind);
int GetStatus(int node);
int GetNeighboursHeard(int node);
double GetRemainingJ(int node);
double Random(int node);

} // namespace ns3::peco::node
