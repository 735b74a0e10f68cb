#pragma once

// Include this for spdlog, not spdlog's own header.
#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include <memory>

// fmt 9's library has this function but its header does not say so, and compiling it again costs
// every file that logs several seconds.
#if FMT_VERSION / 10000 == 9 && !defined(FMT_HEADER_ONLY) && !defined(__clang__)
extern template void fmt::detail::vformat_to(fmt::detail::buffer<char>&, fmt::string_view,
                                             fmt::format_args, fmt::detail::locale_ref);
#endif

namespace ldatrain {

/// The logger that all of the libraries write to. By default it is the one named "ldatrain" in
/// spdlog's registry. If there is none at the first use, one is registered that writes to stderr.
spdlog::logger& logger();

/// Replaces that logger; null restores the default. Worker threads log too, so its sinks must be
/// thread-safe. Do not call this while another thread is using the libraries.
void set_logger(std::shared_ptr<spdlog::logger> replacement);

}  // namespace ldatrain
