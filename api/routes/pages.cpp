// The dashboard's files.

#include <fmt/core.h>

#include <algorithm>

#include "api/routes/routes.hpp"

namespace byway::api {
namespace {

constexpr const char* kPagePolicy =
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; font-src 'self'; "
    "connect-src 'self'; worker-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

std::string media_type_of(std::string_view name) {
  static constexpr std::array<std::pair<std::string_view, std::string_view>, 9> kTypes{{
      {".html", "text/html; charset=utf-8"},
      {".js", "text/javascript; charset=utf-8"},
      {".css", "text/css; charset=utf-8"},
      {".txt", "text/plain; charset=utf-8"},
      {".json", "application/json"},
      {".svg", "image/svg+xml"},
      {".png", "image/png"},
      {".woff2", "font/woff2"},
      {"", "application/octet-stream"},
  }};
  return std::string(
      std::ranges::find_if(kTypes, [&](const auto& type) { return name.ends_with(type.first); })->second);
}

Response page_response(const EmbeddedFile& file, const Request& request) {
  const std::string tag = fmt::format("\"{:x}\"", std::hash<std::string_view>{}(file.content));
  const bool unchanged = request.header("if-none-match") == tag;
  return {unchanged ? 304 : 200,
          media_type_of(file.name),
          {{"ETag", tag},
           {"Cache-Control", "no-cache"},
           {"Content-Security-Policy", kPagePolicy},
           {"Cross-Origin-Opener-Policy", "same-origin"},
           {"Referrer-Policy", "same-origin"}},
          std::string(unchanged ? "" : file.content)};
}

}  // namespace

void add_pages(Router& router, std::span<const EmbeddedFile> files) {
  for (const EmbeddedFile& file : files) {
    const Handler handler = [file](const Request& request) { return page_response(file, request); };
    router.add("GET", "/" + std::string(file.name), Role::anyone, handler).is_page = true;
    if (file.name == "index.html") router.add("GET", "/", Role::anyone, handler).is_page = true;
  }
}

}  // namespace byway::api
