#pragma once

#include <memory>
#include <string>

struct ssl_ctx_st;

namespace byway::net {

/// Paths of PEM files.
struct TlsFiles {
  std::string certificate;
  std::string key;
  /// If given, the peer must show a certificate that one of these signed.
  std::string authorities;
};

/// OpenSSL's context, for TLS 1.2 or later.
using TlsContext = std::shared_ptr<ssl_ctx_st>;

/// Throws InputError naming the file and the cause.
TlsContext make_tls_context(const TlsFiles& files);

}  // namespace byway::net
