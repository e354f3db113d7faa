#include "cli/service.hpp"

#include "api/http/listener.hpp"
#include "api/routes/routes.hpp"
#include "api/views/insights.hpp"
#include "cli/process.hpp"
#include "server/feed/feed.hpp"
#include "server/feed/overlay_keeper.hpp"
#include "server/lab/demo_lab.hpp"
#include "server/log.hpp"
#include "server/pce/service.hpp"

namespace byway::cli {

struct Service::Http {
  api::HttpSettings settings;
  std::optional<api::Dispatcher> dispatcher;
  std::optional<api::HttpListener> listener;
};

Service::Service(Settings settings, Routers routers)
    : server_(std::move(settings)), http_(new Http{api::HttpSettings::read(server_.settings())}) {
  const SettingsTable log = server_.settings().table("log");
  const auto level = log.choice<logging::Level>("level");
  const auto format = log.choice<logging::Format>("format");

  // The parts beside the controller. They are restored, started, told of commits and stopped in this order.
  auto& insights = server_.add<api::Insights>();
  auto& overlay = server_.add<OverlayKeeper>();
  auto& feed = server_.add<Feed>();
  auto& pce = server_.add<pce::Service>();

  api::add_network_routes(router_, insights);
  api::add_element_routes(router_, insights);
  api::add_lsp_routes(router_, insights);
  api::add_lsp_write_routes(router_, insights);
  api::add_plan_routes(router_, insights);
  api::add_compute_routes(router_, insights);
  api::add_failure_routes(router_, insights);
  api::add_export_routes(router_, insights);
  api::add_operation_routes(router_, insights);
  api::add_metrics_routes(router_, insights);
  api::add_backup_routes(router_, insights);
  api::add_feed_routes(router_, server_, feed, overlay);
  api::add_pcep_routes(router_, server_, pce);
  api::add_pages(router_, dashboard_files());
  if (routers == Routers::simulated) api::add_demo_routes(router_, server_.add<lab::DemoLab>(pce));

  server_.settings().reject_unread();
  logging::configure(level.value_or(logging::Level::info), format.value_or(logging::Format::text));
}

Service::~Service() {
  stop();
}

void Service::start(const std::function<Scenario()>& seed) {
  const api::HttpSettings& settings = http_->settings;
  http_->dispatcher.emplace(std::move(router_), settings, server_.metrics());
  // Bound first, so that a port in use is found before a long first plan.
  http_->listener.emplace(settings, server_.metrics());
  server_.start(seed);
  stop_gracefully_from_now();
  http_->listener->start(*http_->dispatcher);
  if (!settings.tls && !settings.listen.address.is_loopback()) {
    logging::warning("tokens cross the network in the clear; set tls_certificate under [http]");
  }
  logging::info("HTTP on {}", url());
}

std::string Service::url() const {
  return (http_->settings.tls ? "https://" : "http://") + http_->listener.value().endpoint().to_string();
}

api::Response Service::handle(api::Request request) {
  const std::string target = request.path;
  const api::Dispatcher& dispatcher = http_->dispatcher.value();
  return dispatcher.answer(dispatcher.admit(std::move(request), target, api::Dispatcher::Source::process));
}

void Service::stop() {
  if (http_->listener) http_->listener->stop();
  server_.stop();
  http_->listener.reset();
}

}  // namespace byway::cli
