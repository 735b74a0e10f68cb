#include "lda/columns/typed_column.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <array>
#include <ctime>
#include <string>
#include <vector>

#include "tests/support/thread_team.hpp"

namespace ldatrain::lda {
namespace {

using Cells = std::vector<std::string>;

/// Empty if the column is not one of dates.
Dates dates_in(std::string_view name, ColumnValues cells,
               const corpus::Team& team = corpus::Team::alone()) {
  const TypedColumn column = type_column(name, cells, team);
  return std::holds_alternative<Dates>(column) ? std::get<Dates>(column) : Dates();
}

/// Moments from 1996 to 2023, which the C library turns into dates and text.
struct Moments {
  Moments() {
    for (std::time_t time = 820'500'000; time < 1'700'000'000; time += 7'654'321) {
      std::tm parts{};
      gmtime_r(&time, &parts);
      times.emplace_back(time, parts);
      dates.emplace_back(Date{1900 + parts.tm_year, static_cast<unsigned>(parts.tm_mon + 1),
                              static_cast<unsigned>(parts.tm_mday)});
    }
  }

  Cells written(const char* format) const {
    Cells cells;
    for (const auto& [time, parts] : times) {
      std::array<char, 80> text{};
      cells.emplace_back(text.data(), std::strftime(text.data(), text.size(), format, &parts));
    }
    return cells;
  }

  Cells counted(double per_second, double at_1970 = 0) const {
    Cells cells;
    for (const auto& [time, parts] : times)
      cells.push_back(fmt::format("{}", (static_cast<double>(time) * per_second) + at_1970));
    return cells;
  }

  std::vector<std::pair<std::time_t, std::tm>> times;
  Dates dates;
};

TEST(DateColumn, ReadsWhatTheCLibraryWrites) {
  const Moments moments;
  for (const char* format :
       {"%Y-%m-%dT%H:%M:%SZ", "%m/%d/%y", "%d/%m/%y", "%d.%m.%y %H:%M", "%y-%m-%d", "%d-%b-%y",
        "%d/%m/%Y", "%Y%m%d", "%Y%m%d%H%M%S", "%a %b %d %H:%M:%S +0000 %Y",
        "%a %b %e %H:%M:%S PDT %Y", "%a, %d %b %Y %H:%M:%S -0700 (PDT)", "%d %b %y %H:%M GMT",
        "%I:%M %p - %d %b %Y", "%B %d, %Y at %I:%M %p", "%d/%b/%Y:%H:%M:%S", "%Y年%m月%d日"}) {
    EXPECT_EQ(dates_in("x", moments.written(format)), moments.dates) << format;
  }
}

TEST(DateColumn, ReadsUnixTimesAndSerials) {
  const Moments moments;
  for (const double unit : {1.0, 1e3, 1e6, 1e9})
    EXPECT_EQ(dates_in("created_utc", moments.counted(unit)), moments.dates) << unit;
  for (const double unit : {1.0, 1e3})
    EXPECT_EQ(dates_in("x", moments.counted(unit)), moments.dates);
  EXPECT_EQ(dates_in("StartDate", moments.counted(1.0 / 86400, 25569)), moments.dates);
  EXPECT_EQ(dates_in("date", Cells{"36526", "0", "NA"}), (Dates{Date{2000, 1, 1}, {}, {}}));
  EXPECT_EQ(dates_in("date", Cells{"-1000000000", "86400", "1000000000"}),
            (Dates{Date{1938, 4, 24}, Date{1970, 1, 2}, Date{2001, 9, 9}}));
}

TEST(DateColumn, ReadsQuartersAndMonths) {
  for (const char* text :
       {"2011Q2", "2011-Q2", "2011 q2", "2011:Q2", "Q2 2011", "Q2/2011", "Q2-11", "Q2 '11", "2Q11",
        "2Q2011", "11Q2", "2nd quarter of 2011", "FY2011 Q2"}) {
    EXPECT_EQ(dates_in("x", Cells{text}), (Dates{Date{2011, 0, 0, 2}})) << text;
  }
  for (const char* text : {"2011M04", "Apr-11", "2011 Apr-Jun", "201104"})
    EXPECT_EQ(dates_in("month", Cells{text}), (Dates{Date{2011, 4}})) << text;
  for (const char* text :
       {"2011Q5", "2011Q0", "Q2", "Q12", "April 11", "4/11", "10.1.11.5", "9:30"})
    EXPECT_EQ(dates_in("date", Cells{text}), Dates()) << text;
}

TEST(DateColumn, TheWholeColumnSettlesOrderAndCentury) {
  const auto first = [](const Cells& cells) { return dates_in("year", cells).at(0); };
  EXPECT_EQ(first({"3/4/11", "3/5/11"}), (Date{2011, 3, 4}));
  EXPECT_EQ(first({"3/4/11", "13/5/11"}), (Date{2011, 4, 3}));
  EXPECT_EQ(first({"1/3/11", "1/4/11", "1/5/11", "1/6/11"}), (Date{2011, 3, 1}));
  EXPECT_EQ(first({"11-04-15", "11-05-31", "12-05-02"}), (Date{2011, 4, 15}));
  EXPECT_EQ(first({"4/15/55", "4/15/20"}), (Date{1955, 4, 15}));
  EXPECT_EQ(first({"4/15/29", "4/15/33", "4/15/37", "4/15/41"}), (Date{1929, 4, 15}));
  EXPECT_EQ(first({"00", "98", "03"}), Date{2000});
}

TEST(DateColumn, IdsPricesAndCountsAreNoDates) {
  const Moments moments;
  const auto running = [](std::uint64_t first, std::uint64_t step) {
    Cells cells;
    for (std::uint64_t i = 0; i < 50; ++i) cells.push_back(std::to_string(first + (i * step)));
    return cells;
  };
  for (const char* name : {"user_id", "authorID", "Price", "update_count", "views per day"}) {
    for (const Cells& cells : {moments.counted(1), running(40'000, 31), running(1900, 2)})
      EXPECT_EQ(dates_in(name, cells), Dates()) << name << cells[0];
  }
  for (const Cells& cells : {running(1'300'000'000, 3), running(1'000'000'000, 150'000'000),
                             running(40'000, 31), running(1001, 1), moments.counted(1e9)}) {
    EXPECT_EQ(dates_in("x", cells), Dates()) << cells[1];
  }
  EXPECT_EQ(dates_in("reaction_time", running(3000, 500)), Dates());
  EXPECT_EQ(dates_in("year", running(1, 1)), Dates());
  EXPECT_EQ(dates_in("version", Cells{"1.2.10", "1.3.11"}), Dates());
}

TEST(TypedColumn, MissingValuesCountForNoType) {
  Cells cells = {"NA", "n/a", " ", "NaN", "null", "", "NULL", "#N/A", "1990"};
  Dates dates(cells.size());
  dates.back() = Date{1990};
  EXPECT_EQ(dates_in("x", cells), dates);
  cells.back() = "2.5";
  const auto numbers = std::get<Numbers>(type_column("x", cells));
  EXPECT_THAT(std::span(numbers).first(8), ::testing::Each(::testing::IsNan()));
  EXPECT_EQ(numbers.back(), 2.5);
  cells.back() = "None";
  EXPECT_EQ(std::get<Categories>(type_column("x", cells)).labels, Cells{"None"});
}

TEST(TypedColumn, CategoriesIgnoreCaseAndSpaces) {
  const auto categories = std::get<Categories>(
      type_column("x", Cells{"école", "new  york", "New York", "NA", " New York ", "ÉCOLE",
                             "NEW\u00a0YORK", "école", "ecole"}));
  EXPECT_EQ(categories.labels, (Cells{"New York", "école", "ecole"}));
  EXPECT_THAT(categories.of_document,
              ::testing::ElementsAre(1, 0, 0, Categories::kMissing, 0, 1, 0, 1, 2));
}

TEST(TypedColumn, ATeamDecidesAsOneProcessDoes) {
  // No member's own part gives the right answer, and the last member has none.
  const Cells days = {"3/4/29", "13/4/33", "3/4/37"};
  const Dates dates = {Date{1929, 4, 3}, Date{1933, 4, 13}, Date{1937, 4, 3}};
  const Cells parties = {"left", "Left", "Left"};
  testing::ThreadTeam::run(4, [&](const corpus::Team& team) {
    const std::size_t size = team.rank() < 3 ? 1 : 0;
    const Dates own = dates_in("x", std::span(days).subspan(team.rank(), size), team);
    const TypedColumn party = type_column("x", std::span(parties).subspan(team.rank(), size), team);
    EXPECT_EQ(std::get<Categories>(party).labels, Cells{"Left"});
    EXPECT_TRUE(std::ranges::equal(own, std::span(dates).subspan(team.rank(), size)));
  });
}

}  // namespace
}  // namespace ldatrain::lda
