#include "base/text.hpp"

#include <catch2/catch.hpp>

#include "base/unicode.hpp"

namespace byway::test {

using namespace std::string_literals;
using Catch::Contains;

TEST_CASE("every usual encoding gives the same UTF-8") {
  const auto saved = GENERATE("K\xc3\xb6ln\nx"s, "\xef\xbb\xbfK\xc3\xb6ln\r\nx"s, "K\xf6ln\rx\x1a"s,
                              "\xff\xfeK\0\xf6\0l\0n\0\r\0\n\0x\0"s, "\xfe\xff\0K\0\xf6\0l\0n\0\n\0x"s,
                              "K\0\xf6\0l\0n\0\n\0x\0"s, "K\xc3\xb6ln\r\r\nx"s,
                              "\xff\xfe\0\0K\0\0\0\xf6\0\0\0l\0\0\0n\0\0\0\n\0\0\0x\0\0\0"s);
  Warnings warnings;
  CHECK(to_utf8(saved, "f", warnings) == "Köln\nx");
  CHECK(warnings.size() == (saved.starts_with("K\xf6") ? 1 : 0));
}

TEST_CASE("what only a screen shows is removed") {
  std::string text = "\x1b[1;32mIGP\u00a0Id\x1b[0m \uff08x\uff09\x1b[";
  remove_display_marks(text);
  CHECK(text == "IGP Id (x)");
}

TEST_CASE("XML says its own encoding") {
  Warnings warnings;
  CHECK_THAT(to_utf8("<?xml version='1.0' encoding='ISO-8859-2'?>\xa3\xf3z", "f", warnings), Contains("Łóz"));
  CHECK(warnings.empty());
}

TEST_CASE("what is not text is refused with the cause") {
  Warnings warnings;
  CHECK_THROWS_WITH(to_utf8("\x1f\x8b\x08", "f.gz", warnings), Contains("f.gz") && Contains("compressed"));
  CHECK_THROWS_WITH(to_utf8("PK\x03\x04", "f", warnings), Contains("workbook"));
  CHECK_THROWS_WITH(to_utf8("abcd\nef\0g"s, "f", warnings), Contains("f:2") && Contains("zero byte"));
  CHECK_THROWS_WITH(to_utf8("\xff\xfeK\0l"s, "f", warnings), Contains("UTF-16LE"));
  CHECK_THROWS_WITH(read_file("/"), Contains("directory"));
}

TEST_CASE("overlong forms, surrogates and code points past the last are not UTF-8") {
  CHECK(is_utf8("\xf4\x8f\xbf\xbf"));
  for (const char* bad : {"\xc0\xaf", "\xed\xa0\x80", "\xf4\x90\x80\x80", "\xc3"}) CHECK_FALSE(is_utf8(bad));
}

TEST_CASE("bandwidths are read as people write them") {
  for (const char* text : {"2500000000", "2.5G", "2,5 Gbps", "2.5 Gbit/s", "2500M", "2.5e9", "2,500,000,000",
                           "2.500.000.000", "2 500 000 kbps", "2,500.0 Mb/s", "2.500,0 MBPS", "2.5GE"}) {
    INFO(text);
    CHECK(parse_bandwidth(text) == 2'500'000'000);
  }
  CHECK(parse_bandwidth("1.544 Mbps") == 1'544'000);
  CHECK(parse_bandwidth("0,155 Gbps") == 155'000'000);
  CHECK(parse_bandwidth("100", 1e6) == 100'000'000);
  CHECK_THROWS_WITH(parse_bandwidth("1,500 Mbps"), Contains("ambiguous"));
  CHECK_THROWS_WITH(parse_bandwidth("-1G"), Contains("negative"));
  CHECK_THROWS_WITH(parse_bandwidth("2P"), Contains("above"));
  CHECK_THROWS_WITH(parse_bandwidth("10 MB/s"), Contains("bytes"));
  for (const char* text : {"", "G", "fast", "10 X", "1.2.3", "4x10G", "1e"}) {
    CHECK_THROWS_WITH(parse_bandwidth(text), Contains("not a bandwidth"));
  }
}

TEST_CASE("near matches are slips, not any other name") {
  const std::vector<std::string> cities{"Berlin", "Bern", "Hamburg", "A"};
  CHECK(did_you_mean("Belrin", cities) == R"(; did you mean "Berlin"?)");
  CHECK(did_you_mean("HAMBURG", cities) == R"(; did you mean "Hamburg"?)");
  CHECK(did_you_mean("a", cities) == R"(; did you mean "A"?)");
  CHECK(did_you_mean("Z", cities).empty());
  CHECK(did_you_mean("Munich", cities).empty());
}

TEST_CASE("quoted text cannot steer a terminal or flood a message") {
  CHECK(in_quotes("a\x1b[2Jb") == R"("a\x1b[2Jb")");
  CHECK(in_quotes("\u009b\u202e\u00f6\xff") == R"("\u009b\u202eö\xff")");
  CHECK(in_quotes(std::string(5000, 'x')).size() < 100);
}

TEST_CASE("a stray byte does not garble the rest of a UTF-8 file") {
  Warnings warnings;
  CHECK(to_utf8("Köln\nZürich\nM\xfcnster", "f", warnings) == "Köln\nZürich\nMünster");
  CHECK_THAT(warnings.at(0), Contains("f:3: not UTF-8") && Contains("1 byte"));
  // Here it is chance that the last two bytes are UTF-8.
  CHECK(to_utf8("K\xf6ln M\xfcnster \xc3\xa9", "f", warnings) == "Köln Münster Ã©");
}

TEST_CASE("wide letters take two columns, and accents none") {
  CHECK(columns_of("東京") == 4);
  CHECK(columns_of("Ko\u0308ln") == 4);
}

}  // namespace byway::test
