#include "server/lab/polled_client.hpp"

namespace byway::lab {

// The router is touched only within calls to the loop, during which its own thread waits.

PolledClient::PolledClient(lsr::Lsr& router, const Ted& ted, const std::string& name,
                           std::span<const LspRef> lsps, const ClientOptions& options) {
  loop_.call([&] {
    client_ = std::make_unique<Client>(loop_, router, name, options, [] {});
    for (const LspRef& lsp : lsps) {
      if (lsp->from == name) client_->pcc().add_lsp(ted, *lsp);
    }
    client_->connect();
  });
}

PolledClient::~PolledClient() {
  loop_.call([this] {
    client_->disconnect("the router is stopping");
    client_.reset();
  });
  loop_.stop();
}

void PolledClient::exchange(std::span<const std::string> changed) {
  loop_.call([&] {
    client_->flush(changed);
    client_->deliver();
  });
}

}  // namespace byway::lab
