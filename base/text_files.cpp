// The one place where files are read and their encodings told apart.

#include <fmt/core.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <climits>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <system_error>

#include "base/text.hpp"
#include "base/unicode.hpp"

namespace byway {
namespace {

using namespace std::string_view_literals;

/// Nothing if `text` is not valid in that encoding.
std::optional<std::string> recode(std::string_view text, const std::string& encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  const std::unique_ptr<void, int (*)(iconv_t)> closer(converter, iconv_close);
  std::string result;
  std::array<char, 4096> block{};
  char* in = const_cast<char*>(text.data());
  for (std::size_t in_left = text.size(); in_left > 0;) {
    char* out = block.data();
    std::size_t out_left = block.size();
    const bool failed = iconv(converter, &in, &in_left, &out, &out_left) == static_cast<std::size_t>(-1);
    if (failed && errno != E2BIG) return std::nullopt;
    result.append(block.data(), out);
  }
  return result;
}

/// A byte of Windows-1252 in UTF-8. Those that it leaves undefined are Latin-1's.
const std::string& western_letter(char byte) {
  static const auto letters = [] {
    std::array<std::string, UCHAR_MAX + 1> all;
    for (std::size_t code = 0; code < all.size(); ++code) {
      const std::string one(1, static_cast<char>(code));
      all.at(code) = recode(one, "WINDOWS-1252").value_or(recode(one, "ISO-8859-1").value_or(""));
    }
    return all;
  }();
  return letters.at(static_cast<unsigned char>(byte));
}

std::string from_western(std::string_view text) {
  std::string result;
  for (const char byte : text) result += western_letter(byte);
  return result;
}

/// For text that is not UTF-8 and names no encoding. Where a few bytes have strayed into UTF-8, as when a
/// line was added with an old editor, the rest keeps its letters.
std::string from_undeclared(std::string_view text, const std::string& name, Warnings& warnings,
                            std::size_t first_line) {
  std::string mended;
  std::size_t wide_letters = 0;
  std::size_t strays = 0;
  std::size_t first_stray = 0;
  for (std::size_t at = 0; at < text.size();) {
    if (const auto code = leading_code_point(text.substr(at))) {
      if (code->bytes > 1) ++wide_letters;
      mended += text.substr(at, code->bytes);
      at += code->bytes;
    } else {
      if (strays++ == 0) first_stray = at;
      mended += western_letter(text[at++]);
    }
  }
  if (strays > wide_letters) {
    warnings.push_back(name + ": not UTF-8, so read as Windows-1252 (Latin-1)");
    return from_western(text);
  }
  warnings.push_back(fmt::format("{}: not UTF-8 like the rest, so {} read as Windows-1252 (Latin-1)",
                                 place_of(name, LineCounter(text, first_line).line_at(first_stray)),
                                 counted(strays, "byte")));
  return mended;
}

/// By the byte-order mark, or else by where an ASCII letter has its zero bytes.
const char* wide_encoding(std::string_view text) {
  if (text.size() < 4) return nullptr;
  const auto zero = [&](std::size_t at) { return text[at] == 0; };
  if (!zero(0) && zero(2) && zero(3)) return "UTF-32LE";
  if (zero(0) && zero(1) && !zero(3)) return "UTF-32BE";
  if (text.starts_with("\xff\xfe") || (!zero(0) && zero(1))) return "UTF-16LE";
  if (text.starts_with("\xfe\xff") || (zero(0) && !zero(1))) return "UTF-16BE";
  return nullptr;
}

std::string declared_encoding(std::string_view text) {
  if (!text.starts_with("<?xml")) return "";
  text = text.substr(0, text.find('>'));
  const std::size_t start = text.find_first_of("\"'", text.find("encoding"));
  if (start == std::string_view::npos) return "";
  text.remove_prefix(start + 1);
  return std::string(text.substr(0, text.find_first_of("\"'")));
}

void refuse_containers(std::string_view content, const std::string& name) {
  if (content.starts_with("\x1f\x8b") || content.starts_with("\xfd\x37zXZ") ||
      content.starts_with("\x28\xb5\x2f\xfd")) {
    throw InputError(name, "the file is compressed; unpack it first");
  }
  if (content.starts_with("PK\x03\x04") || content.starts_with("\xd0\xcf\x11\xe0")) {
    throw InputError(name, "this is a workbook or an archive; save each sheet as CSV, or unpack it");
  }
}

void unify_line_ends(std::string& text) {
  if (text.find('\r') == std::string::npos) return;
  // Terminal logs end lines with "\r\r\n"; only a file with no "\n" at all ends them with "\r" alone.
  if (text.find('\n') == std::string::npos) std::ranges::replace(text, '\r', '\n');
  std::size_t kept = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] != '\r') {
      text[kept++] = text[i];
    } else if (text[i + 1] != '\n' && text[i + 1] != '\r') {
      text[kept++] = '\n';
    }
  }
  text.resize(kept);
}

}  // namespace

std::string read_file(const std::string& path) {
  const auto failure = [&] { return InputError(path, std::generic_category().message(errno)); };
  const std::unique_ptr<FILE, int (*)(FILE*)> opened(path == "-" ? nullptr : std::fopen(path.c_str(), "rb"),
                                                     [](FILE* file) { return std::fclose(file); });
  FILE* file = path == "-" ? stdin : opened.get();
  if (file == nullptr) throw failure();
  const auto check_size = [&](std::uintmax_t size) {
    if (size > kMaxFileBytes)
      throw InputError(path, fmt::format("the file is larger than {} MiB", kMaxFileBytes >> 20));
  };
  std::string content;
  std::error_code has_no_size;
  if (const std::uintmax_t size = std::filesystem::file_size(path, has_no_size); opened && !has_no_size) {
    check_size(size);
    content.reserve(size);
  }
  std::vector<char> block(std::size_t{1} << 16);
  while (std::feof(file) == 0) {
    const std::size_t size = std::fread(block.data(), 1, block.size(), file);
    if (std::ferror(file) != 0) throw failure();
    check_size(content.size() + size);
    content.append(block.data(), size);
  }
  return content;
}

bool is_utf8(std::string_view text) {
  if (is_ascii(text)) return true;
  while (const auto code = leading_code_point(text)) text.remove_prefix(code->bytes);
  return text.empty();
}

std::string to_utf8(std::string content, const std::string& name, Warnings& warnings,
                    std::size_t first_line) {
  refuse_containers(content, name);
  if (const char* wide = wide_encoding(content)) {
    auto narrow = recode(content, wide);
    if (!narrow)
      throw InputError(name, fmt::format("the file starts like {} text, but is cut or binary", wide));
    content = std::move(*narrow);
  }
  while (content.starts_with("\xef\xbb\xbf")) content.erase(0, 3);
  content.erase(content.find_last_not_of("\0\x1a"sv) + 1);  // padding, and DOS's end-of-file mark
  if (const std::size_t zero = content.find('\0'); zero != std::string::npos) {
    throw InputError(place_of(name, LineCounter(content, first_line).line_at(zero)),
                     "a zero byte: this is not text");
  }
  if (!is_utf8(content)) {
    const std::string declared = declared_encoding(content);
    auto recoded = declared.empty() ? std::nullopt : recode(content, declared);
    content = recoded && is_utf8(*recoded) ? std::move(*recoded)
                                           : from_undeclared(content, name, warnings, first_line);
  }
  unify_line_ends(content);
  return content;
}

void remove_display_marks(std::string& text) {
  constexpr std::array kPlain{std::pair("\u00a0"sv, ' '), std::pair("\uff08"sv, '('),
                              std::pair("\uff09"sv, ')')};
  std::size_t kept = 0;
  for (std::string_view rest = text; !rest.empty();) {
    const auto* fancy =
        std::ranges::find_if(kPlain, [&](const auto& pair) { return rest.starts_with(pair.first); });
    if (rest.starts_with("\x1b[")) {
      const std::size_t last = std::min(rest.find_first_not_of("0123456789;?", 2), rest.size());
      rest.remove_prefix(
          last < rest.size() && std::isalpha(static_cast<unsigned char>(rest[last])) != 0 ? last + 1 : last);
    } else if (rest.starts_with("```") && (kept == 0 || text[kept - 1] == '\n')) {
      // The fence round what was copied from a wiki or a chat.
      rest.remove_prefix(std::min(rest.find('\n'), rest.size()));
    } else {
      text[kept++] = fancy == kPlain.end() ? rest[0] : fancy->second;
      rest.remove_prefix(fancy == kPlain.end() ? 1 : fancy->first.size());
    }
  }
  text.resize(kept);
}

std::string clean_name(std::string_view bytes) {
  std::string text = is_utf8(bytes) ? std::string(bytes) : from_western(bytes);
  std::erase_if(text, [](unsigned char code) { return code < 0x20 || code == 0x7f; });
  return std::string(trim(text));
}

}  // namespace byway
