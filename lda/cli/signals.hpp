#pragma once

#include <exception>

/// SIGINT, SIGTERM and SIGHUP end a program at once, without its temporary files.
namespace ldatrain::cli {

inline constexpr int kSignalBase = 128;

void handle_signals();

/// From here on a signal is only noted, for pending_signal(). One more, over a second later, ends
/// the program at once.
void defer_signals();

/// 0 if there is none.
int pending_signal();

/// Notes a signal that another process of the team has had.
void adopt_signal(int signal);

/// From here on the signals are ignored: the results are about to be renamed.
void finish_undisturbed();

/// Ends the program with the status of a signal that was deferred.
class Interrupted : public std::exception {};

}  // namespace ldatrain::cli
