#include "base/text.hpp"
#include "base/unicode.hpp"
#include "tests/fuzz/target.hpp"
#include "topology/capture/pasted_bytes.hpp"

namespace byway::test {
namespace {

const FuzzTarget kEncodings("encodings", [](ByteView bytes) {
  fuzz_check(is_utf8(clean_name(text_of(bytes))), "a name from the wire is not UTF-8");
  fuzz_check(is_utf8(printable(text_of(bytes))), "printable text is not UTF-8");
  Warnings warnings;
  std::string text = to_utf8(std::string(text_of(bytes)), "f", warnings);
  remove_display_marks(text);
  fuzz_check(is_utf8(text) && is_utf8(composed(text)), "a file's text is not UTF-8");
});

const FuzzTarget kBandwidthText("bandwidth", [](ByteView bytes) {
  const Bandwidth bandwidth = parse_bandwidth(text_of(bytes));
  fuzz_check(bandwidth >= 0 && bandwidth <= kMaxBandwidth, "a bandwidth is out of range");
  fuzz_check(parse_bandwidth(std::to_string(bandwidth)) == bandwidth, "a bandwidth reads back differently");
});

const FuzzTarget kPastedHex("pasted_hex", [](ByteView bytes) {
  const Bytes read = read_pasted_hex(text_of(bytes));
  fuzz_check(read_pasted_hex(to_hex(read)) == read, "the bytes read back differently");
});

}  // namespace
}  // namespace byway::test
