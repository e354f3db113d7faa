#include "api/http/access.hpp"

#include <openssl/crypto.h>
#include <openssl/sha.h>

#include <algorithm>

#include "base/bytes.hpp"
#include "base/ranges.hpp"
#include "base/text.hpp"

namespace byway::api {
namespace {

/// Digests are compared, so the time tells nothing of the length either.
bool same_secret(std::string_view given, std::string_view expected) {
  std::array<unsigned char, SHA256_DIGEST_LENGTH> first{};
  std::array<unsigned char, SHA256_DIGEST_LENGTH> second{};
  SHA256(bytes_of(given).data(), given.size(), first.data());
  SHA256(bytes_of(expected).data(), expected.size(), second.data());
  return CRYPTO_memcmp(first.data(), second.data(), first.size()) == 0;
}

Role role_of(const HttpSettings& settings, const Request& request) {
  constexpr std::string_view kScheme = "bearer ";
  const std::string authorization = request.header("authorization").value_or("");
  const bool in_header = lower_case(authorization.substr(0, kScheme.size())) == kScheme;
  std::string given(in_header ? trim(std::string_view(authorization).substr(kScheme.size())) : "");
  for (const std::string& protocol : header_list(request, "sec-websocket-protocol")) {
    if (!in_header && protocol.starts_with(kTokenProtocol))
      given = lower_case(protocol.substr(kTokenProtocol.size()));
  }
  const auto is = [&](const std::optional<std::string>& token) {
    return token && same_secret(given, in_header ? *token : to_hex(bytes_of(*token)));
  };
  const bool admin = is(settings.admin_token);
  const bool reader = is(settings.read_token);
  return admin ? Role::admin : reader ? Role::reader : Role::anyone;
}

std::string_view authority_of(std::string_view origin) {
  const std::size_t scheme_end = origin.find("://");
  return scheme_end == std::string_view::npos ? "" : origin.substr(scheme_end + 3);
}

/// A name in the DNS could have been pointed here by anybody; these cannot.
bool cannot_be_rebound(std::string_view host) {
  const std::string_view name =
      host.starts_with('[') ? host.substr(1, host.find(']') - 1) : host.substr(0, host.find(':'));
  return name == "localhost" || IpAddress::parse(name).has_value();
}

}  // namespace

std::vector<std::string> header_list(const Request& request, std::string_view name) {
  std::string text = request.header(name).value_or("");
  std::ranges::replace(text, ',', ' ');
  const auto words = split_words(text);
  return {words.begin(), words.end()};
}

void check_origin(const HttpSettings& settings, const Request& request, bool is_page) {
  const std::string host = lower_case(request.header("host").value_or("localhost"));
  const auto is_own_host = [&](const std::string& origin) { return authority_of(origin) == host; };
  // With tokens, a page that has rebound its name still has no token.
  if (!settings.has_tokens() && !cannot_be_rebound(host) &&
      std::ranges::none_of(settings.origins, is_own_host)) {
    throw HttpError(403, "the host " + in_quotes(host) +
                             " is not known as this server's; use its address, or list it under origins in "
                             "the [http] settings");
  }
  if (const auto given = request.header("origin")) {
    const std::string origin = lower_case(*given);
    if (!is_own_host(origin) && !holds(settings.origins, origin)) {
      throw HttpError(403, "pages from " + in_quotes(origin) + " may not use this server");
    }
  }
  const auto site = request.header("sec-fetch-site");
  if (!is_page && site && site != "same-origin" && site != "none") {
    throw HttpError(403, "pages from other sites may not use this server");
  }
}

Role authorise(const HttpSettings& settings, const Request& request, Role needed) {
  const Role role = settings.has_tokens() ? role_of(settings, request) : Role::admin;
  if (role >= needed) return role;
  if (role == Role::reader) throw HttpError(403, "this needs the admin token, and yours may only read");
  throw HttpError(401, request.header("authorization")
                           ? "the token is not valid"
                           : "this needs a token, as in \"Authorization: Bearer TOKEN\"");
}

}  // namespace byway::api
