#include "signaling/export/tunnel.hpp"

#include <algorithm>

namespace byway {
namespace {

bool is_letter(char code) {
  return (code >= 'a' && code <= 'z') || (code >= 'A' && code <= 'Z');
}

bool is_letter_or_digit(char code) {
  return is_letter(code) || (code >= '0' && code <= '9');
}

bool suits_name(char code) {
  return is_letter_or_digit(code) || code == '-' || code == '_';
}

}  // namespace

bool is_tunnel_name(std::string_view text) {
  return !text.empty() && text.size() <= kMaxTunnelName && is_letter(text.front()) &&
         std::ranges::all_of(text, suits_name);
}

bool is_interface_name(std::string_view text) {
  return !text.empty() && is_letter_or_digit(text.front()) && std::ranges::all_of(text, [](char code) {
    return suits_name(code) || code == '/' || code == '.' || code == ':';
  });
}

std::string plain_name(std::string_view text, std::string_view prefix) {
  std::string name;
  for (const char code : text) {
    if (suits_name(code)) {
      name += code;
    } else if (!name.empty() && name.back() != '_') {
      name += '_';
    }
  }
  if (name.empty() || !is_letter(name.front())) name.insert(0, prefix);
  return name.substr(0, kMaxTunnelName);
}

}  // namespace byway
