#pragma once

// Include this for spdlog, not spdlog's own header.
#include <fmt/format.h>
#include <spdlog/spdlog.h>

// fmt 9's library has this function but its header does not say so, and compiling it again costs
// every file that logs several seconds.
#if FMT_VERSION / 10000 == 9 && !defined(FMT_HEADER_ONLY) && !defined(__clang__)
extern template void fmt::detail::vformat_to(fmt::detail::buffer<char>&, fmt::string_view,
                                             fmt::format_args, fmt::detail::locale_ref);
#endif
