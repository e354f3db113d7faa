#include "server/net/tls.hpp"

#include <openssl/err.h>
#include <openssl/ssl.h>

#include <system_error>

#include "base/error.hpp"

namespace byway::net {
namespace {

void expect_loaded(int result, const std::string& file, const std::string& what) {
  if (result == 1) return;
  const unsigned long code = ERR_get_error();
  ERR_clear_error();
  const char* reason = ERR_reason_error_string(code);
  const std::string cause = ERR_SYSTEM_ERROR(code) ? std::generic_category().message(ERR_GET_REASON(code))
                            : reason               ? reason
                                                   : "unknown error";
  throw InputError(file, "cannot be used as " + what + " in PEM form: " + cause);
}

}  // namespace

TlsContext make_tls_context(const TlsFiles& files) {
  TlsContext context(SSL_CTX_new(TLS_method()), SSL_CTX_free);
  if (!context) throw std::bad_alloc();
  SSL_CTX* raw = context.get();
  SSL_CTX_set_min_proto_version(raw, TLS1_2_VERSION);
  SSL_CTX_set_options(raw, SSL_OP_NO_RENEGOTIATION | SSL_OP_NO_TICKET);
  SSL_CTX_set_session_cache_mode(raw, SSL_SESS_CACHE_OFF);
  SSL_CTX_set_num_tickets(raw, 0);
  // Else OpenSSL would ask for the pass phrase of an encrypted key on the terminal.
  SSL_CTX_set_default_passwd_cb(raw, [](char*, int, int, void*) { return 0; });

  if (!files.certificate.empty()) {
    expect_loaded(SSL_CTX_use_certificate_chain_file(raw, files.certificate.c_str()), files.certificate,
                  "a certificate");
    const std::string& key = files.key.empty() ? files.certificate : files.key;
    expect_loaded(SSL_CTX_use_PrivateKey_file(raw, key.c_str(), SSL_FILETYPE_PEM), key,
                  "the certificate's key");
    expect_loaded(SSL_CTX_check_private_key(raw), key, "the certificate's key");
  }
  if (!files.authorities.empty()) {
    expect_loaded(SSL_CTX_load_verify_file(raw, files.authorities.c_str()), files.authorities,
                  "certificate authorities");
    SSL_CTX_set_verify(raw, SSL_VERIFY_PEER | SSL_VERIFY_FAIL_IF_NO_PEER_CERT, nullptr);
  }
  return context;
}

}  // namespace byway::net
