// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <cstdint>
#include <functional>
#include <string>

namespace ns3::peco
{

/// Why C++ calls Python. The bytes that come with an event are in SharedBytes().
/// For the three kinds of frame, python-dispatcher.cc gives Python those bytes in place of `size`.
enum class Event : int
{
    Frame,        ///< node, sender, size. Returns the bits accepted, or WHOLE_FRAME
    Timer,        ///< node, token, and the size of any held frames, which come first
    Period,       ///< node, period, whether it has moved, whether it was dead
    Deadline,     ///< node
    RoutingFrame, ///< node, sender, size: a report
    HeldFrames,   ///< node, size: payloads of the held kind, end to end, each after its sender
    Call,         ///< token, and up to three values
    Destroyed,
    Refusal,     ///< 0, size: the reason
    ControlFrame ///< node, sender, size: what a routing gave to `send`
};

/// It stands for one Python callable: see python-dispatcher.cc.
using Dispatcher = std::function<int(int event, int target, int a, int b, int c)>;

/// native/library.py has the same number, and refuses a library with another.
extern "C" int PecoInterfaceVersion();

void SetDispatcher(Dispatcher dispatcher);
bool HasDispatcher();
int Dispatch(Event event, int target, int a = 0, int b = 0, int c = 0);
/// Ends the simulation with an InputError in Python, where ns-3 would abort.
[[noreturn]] void Refuse(const std::string& reason);

/// A program's exit status, which is that of the command `peco` too.
enum ExitStatus : int
{
    CANNOT_RUN = 1,
    BAD_INPUT = 2
};

/// For a C++ program, where nothing would catch an exception: one message, and no abort.
[[noreturn]] void EndProgram(const std::string& message, ExitStatus status = CANNOT_RUN);

enum
{
    WHOLE_FRAME = -1,
    SHARED_BYTES = 2048
};

uint8_t* SharedBytes();

} // namespace ns3::peco
