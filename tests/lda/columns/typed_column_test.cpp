#include "lda/columns/typed_column.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <ctime>
#include <string>
#include <vector>

#include "lda/columns/date_column.hpp"
#include "tests/support/thread_team.hpp"

namespace ldatrain::lda {
namespace {

using Cells = std::vector<std::string>;

Column column_of(std::string_view name, ColumnValues cells,
                 const corpus::Team& team = corpus::Team::alone()) {
  Column column{std::string(name), {cells.begin(), cells.end()}};
  type_column(column, corpus::DateOrder::kAuto, team);
  return column;
}

/// Empty if the column is not one of dates.
Dates dates_in(std::string_view name, ColumnValues cells,
               const corpus::Team& team = corpus::Team::alone()) {
  const Column column = column_of(name, cells, team);
  if (column.type != ColumnType::kDate) return {};
  Dates dates;
  for (const double code : column.codes)
    dates.push_back(std::isnan(code) ? std::nullopt : std::optional(date_of_code(code)));
  return dates;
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
  const auto numbers = column_of("x", cells).codes;
  EXPECT_THAT(std::span(numbers).first(8), ::testing::Each(::testing::IsNan()));
  EXPECT_EQ(numbers.back(), 2.5);
  cells.back() = "None";
  EXPECT_EQ(column_of("x", cells).levels, Cells{"None"});
}

TEST(TypedColumn, CategoriesIgnoreCaseAndSpaces) {
  const Column column = column_of("x", Cells{"école", "new  york", "New York", " New York ",
                                             "ÉCOLE", "NEW\u00a0YORK", "école", "ecole", "NA"});
  EXPECT_EQ(column.levels, (Cells{"New York", "ecole", "école"}));
  EXPECT_THAT(column.codes, ::testing::ElementsAre(2, 0, 0, 0, 2, 0, 2, 1, ::testing::IsNan()));
}

TEST(TypedColumn, AGivenTypeAndOrderAreBelieved) {
  Column column{"x", {"10", "2", "10"}, ColumnType::kCategory, {"10", "7", "2"}, true};
  type_column(column);
  EXPECT_THAT(column.codes, ::testing::ElementsAre(0, 2, 0));
}

TEST(TypedColumn, ReadsDecimalCommasAndThousands) {
  using ::testing::ElementsAre;
  EXPECT_THAT(column_of("x", Cells{"3,5", "-0,25", "1.200,5", "7"}).codes,
              ElementsAre(3.5, -0.25, 1200.5, 7));
  EXPECT_THAT(column_of("x", Cells{"1,500", "1,234,567.5", "1\u00a0000", "12"}).codes,
              ElementsAre(1500, 1234567.5, 1000, 12));
  EXPECT_EQ(column_of("x", Cells{"1,500", "2,25"}).doubt, "");
  const Column unclear = column_of("x", Cells{"1,500", "850"});
  EXPECT_THAT(unclear.codes, ElementsAre(1500, 850));
  EXPECT_THAT(unclear.doubt, ::testing::HasSubstr("thousands"));
  EXPECT_EQ(column_of("x", Cells{"1,2,3", "2,4,5"}).type, ColumnType::kCategory);
}

TEST(DateColumn, ReadsMonthsInOtherLanguages) {
  const Dates dates = {Date{2012, 3, 3}, Date{2013, 10, 21}, Date{2014, 11, 1}};
  for (const Cells& cells :
       std::vector<Cells>{{"3. März 2012", "Montag, 21. Okt. 2013", "1. November 2014"},
                          {"3 mars 2012", "21 octobre 2013", "1er novembre 2014"},
                          {"3 de marzo de 2012", "mar, 21 oct 2013", "1 de noviembre de 2014"},
                          {"3 марта 2012 г.", "21 октября 2013 г.", "1 ноября 2014 г."},
                          {"3. března 2012", "21. října 2013", "1. listopadu 2014"},
                          {"2012. március 3.", "2013. október 21.", "2014. november 1."}}) {
    EXPECT_EQ(dates_in("x", cells), dates) << cells[0];
  }
  EXPECT_EQ(dates_in("x", Cells{"Smith 2012", "Jones 2013", "Mars 2014"}), Dates());
  EXPECT_EQ(dates_in("x", Cells{"201201", "201312"}), (Dates{Date{2012, 1}, Date{2013, 12}}));
}

TEST(DateColumn, SaysIfDaysAndMonthsCouldBeSwapped) {
  Column column = column_of("x", Cells{"05/01/2010", "07/02/2010"});
  EXPECT_THAT(column.doubt, ::testing::HasSubstr("corpus.date_format"));
  type_column(column, corpus::DateOrder::kDayFirst);
  EXPECT_EQ(date_of_code(column.codes[0]), (Date{2010, 1, 5}));
  EXPECT_EQ(column.doubt, "");
  for (const char* clear : {"13/02/2010", "02/13/2010"})
    EXPECT_EQ(column_of("x", Cells{"05/01/2010", clear}).doubt, "");
  EXPECT_EQ(column_of("x", Cells{"2010-05-01", "2010-07-02"}).doubt, "");
}

TEST(TypedColumn, ATeamDecidesAsOneProcessDoes) {
  // No member's own part gives the right answer, and the last member has none.
  const Cells days = {"3/4/29", "13/4/33", "3/4/37"};
  const Dates dates = {Date{1929, 4, 3}, Date{1933, 4, 13}, Date{1937, 4, 3}};
  const Cells parties = {"left", "Left", "Left"};
  testing::ThreadTeam::run(4, [&](const corpus::Team& team) {
    const std::size_t size = team.rank() < 3 ? 1 : 0;
    const Dates own = dates_in("x", std::span(days).subspan(team.rank(), size), team);
    const Column party = column_of("x", std::span(parties).subspan(team.rank(), size), team);
    EXPECT_EQ(party.levels, Cells{"Left"});
    EXPECT_TRUE(std::ranges::equal(own, std::span(dates).subspan(team.rank(), size)));
  });
}

}  // namespace
}  // namespace ldatrain::lda
