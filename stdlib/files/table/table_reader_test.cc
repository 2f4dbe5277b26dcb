#include "stdlib/files/table/table_reader.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <unistd.h>

#include <fstream>
#include <string>

#include "absl/strings/str_join.h"
#include "stdlib/files/table/cells.h"

namespace lnf::table {
namespace {

using ::testing::EndsWith;
using ::testing::HasSubstr;

// The header and the rows, with strings in quotes; then the warnings, or the error. The reader is
// stopped at every other chance, and has to go on from there.
std::string Read(const std::string& bytes, const std::string& name = "t.csv",
                 const TableOptions& options = {}) {
  const std::string folder = testing::TempDir() + "/";
  std::ofstream(folder + name, std::ios::binary) << bytes;
  Heap heap;
  auto reader =
      *TableReader::Open(heap, folder + name, options, [n = 0]() mutable { return ++n % 3 == 0; });
  std::string rows;
  while (true) {
    const absl::StatusOr<bool> more = reader->Next();
    if (absl::IsCancelled(more.status())) continue;
    if (!more.ok()) return std::string(more.status().message().substr(folder.size()));
    if (!*more) break;
    for (size_t i = 0; i < reader->width(); ++i) {
      const absl::StatusOr<Term> value = reader->Value(i);
      if (!value.ok()) return std::string(value.status().message().substr(folder.size()));
      const char* quote = *value && value->IsString() ? "'" : "";
      rows += (i == 0 ? " / " : "|") + (*value ? quote + TextOf(heap, *value) + quote : "");
    }
  }
  for (const std::string& warning : reader->TakeWarnings()) {
    rows += " ! " + warning.substr(folder.size());
  }
  return absl::StrJoin(reader->header(), "|") + rows;
}

TEST(TableReader, FindsSeparatorsAndTitles) {
  for (const char* text :
       {"name,price\n\"Tea, green\",2.5\nJam,\n", "name;price\r\nTea, green;2,5\r\nJam;\r\n;\r\n",
        "Prices\n\nname\tprice\nTea, green\t2.5\nJam\t", "sep=|\nname|price\nTea, green|2.5\nJam|",
        "\xEF\xBB\xBFPrices;\n;\n# net\nname;price\nTea, green;2,5\nJam;\n"}) {
    EXPECT_EQ(Read(text), "name|price / 'Tea, green'|2.5 / 'Jam'|") << text;
  }
  EXPECT_EQ(Read("# x y\n1  2\n3\t4\n5 6\n", "t.txt"), "x|y / 1|2 / 3|4 / 5|6");
  EXPECT_EQ(Read("home town\nNew York\nSan Jose\n"), "home town / 'New York' / 'San Jose'");
  EXPECT_EQ(Read("price\n2,5\n3,25\n"), "price / 2.5 / 3.25");
  EXPECT_EQ(Read("Sales, 2024\n\na,b,c\n1,2,3\n"),
            "a|b|c / 1|2|3 ! t.csv:1: left out as titles: 1 line");
  EXPECT_EQ(Read("a,b\n"), "a|b");
  EXPECT_EQ(Read(""), "");
}

TEST(TableReader, NamesEveryColumn) {
  EXPECT_THAT(Read(",x,x\n1,2,3\n"), HasSubstr("column 1|x|x 2 / 1|2|3 ! t.csv:1: numbered"));
  EXPECT_EQ(Read("a,b\nr,1,2\ns,3,4\n"), "column 1|a|b / 'r'|1|2 / 's'|3|4");
  EXPECT_EQ(Read("#,name\n1,a\n#x,b\n"), "#|name / 1|'a' / '#x'|'b'");
  EXPECT_EQ(Read("1,2\n3,4\n", "t.csv", {.header = false}), " / 1|2 / 3|4");
}

TEST(TableReader, TellsNumbersFromCodes) {
  EXPECT_EQ(Read("a,b,c,d,e,f\n007,+4930,10.200.100.100,1e999,'7,-1e3\n"),
            "a|b|c|d|e|f / '007'|'+4930'|'10.200.100.100'|'1e999'|'7'|-1000.0");
  EXPECT_EQ(Read("a;b\n1.234;1.234\n2,5;2.5\n"), "a|b / 1234|1.234 / 2.5|2.5");
  EXPECT_THAT(Read("a;b\n1;1.234\n"), HasSubstr("t.csv:2: cannot tell whether \"1.234\""));
}

TEST(TableReader, WarnsOfASecondRowOfHeadings) {
  EXPECT_THAT(Read("a,b\nx,km\ny,1\nz,2\n"), HasSubstr("! t.csv:2: the row has words"));
}

TEST(TableReader, OneColumnCastsDoubtOnAnother) {
  EXPECT_EQ(Read("a\tb\n1,200\t2,5\n"), "a|b / 1.2|2.5");
  EXPECT_THAT(Read("a\tb\n1.200\t2,5\n"), HasSubstr("t.csv:2: cannot tell whether \"1.200\""));
}

TEST(TableReader, ReportsRowsThatDoNotFit) {
  EXPECT_EQ(Read("a,b\n1,2\n3,4,5\n6,7\n"),
            "t.csv:3: the row has 3 cells, and the table 2 columns");
  EXPECT_THAT(Read("a,b\n1,2\n3\n6,7\n"), HasSubstr("/ 3| / 6|7 ! t.csv:3: filled up"));
  EXPECT_EQ(Read("a,b\n1,2\n3,\"4\n"), "t.csv:3: a quote opens here and is never closed");
}

TEST(TableReader, RowsAndCharactersMaySpanPieces) {
  std::string utf8 = "a,b\r\n",
              utf16(
                  "\xFF\xFE"
                  "a\0,\0b\0\n\0",
                  10),
              expected = "a|b";
  for (int i = 0; i < 60000; ++i) {
    const std::string digit(1, static_cast<char>('0' + i % 10));
    utf8 += "\"😀\n\"\"\"," + digit + "\r\n";
    utf16 +=
        std::string("\"\0\x3D\xD8\0\xDE\n\0\"\0\"\0\"\0,\0", 16) + digit + std::string("\0\n\0", 3);
    expected += " / '😀\n\"'|" + digit;
  }
  EXPECT_TRUE(Read(utf8) == expected);
  EXPECT_TRUE(Read(utf16) == expected);
  EXPECT_THAT(Read(utf8 + "1,2,3"), HasSubstr("t.csv:120002: "));
  EXPECT_THAT(Read("a,b\n\"" + std::string(1 << 20, '\n') + "x\",1"), EndsWith("\nx'|1"));
}

TEST(TableReader, ReadsANamedEncoding) {
  EXPECT_EQ(Read("a,b\n\xA3\xF3\x64\xBC,1", "t.csv", {.encoding = "ISO-8859-2"}), "a|b / 'Łódź'|1");
  EXPECT_EQ(Read("a,b\n", "t.csv", {.encoding = "none"}), "t.csv: the encoding none is not known");
}

}  // namespace
}  // namespace lnf::table
