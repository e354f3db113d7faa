#include "api/service.hpp"

#include <semaphore.h>
#include <sys/resource.h>

#include <csignal>

#include "api/listener.hpp"
#include "server/log.hpp"

namespace byway::api {
namespace {

sem_t stop_signalled;
std::atomic<bool> stop_awaited = false;

void on_stop_signal(int /*number*/) {
  if (!stop_awaited.exchange(false)) _exit(0);
  sem_post(&stop_signalled);
}

void prepare_process() {
  // A closed socket and a file at its size limit are errors to handle, not reasons to die.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  // The usual 1,024 descriptors are fewer than a large network has head-ends.
  if (rlimit files{}; getrlimit(RLIMIT_NOFILE, &files) == 0) {
    files.rlim_cur = files.rlim_max;
    setrlimit(RLIMIT_NOFILE, &files);
  }
}

}  // namespace

struct Service::State {
  explicit State(Settings settings)
      : server(std::move(settings)), http(HttpSettings::read(server.settings())) {}

  Server server;
  HttpSettings http;
  Router router;
  logging::Level log_level = logging::Level::info;
  logging::Format log_format = logging::Format::text;
  std::optional<Dispatcher> dispatcher;
  std::optional<HttpListener> listener;
};

Service::Service(Settings settings) : state_(std::make_unique<State>(std::move(settings))) {
  const SettingsTable log = server().settings().table("log");
  state_->log_level = log.choice<logging::Level>("level").value_or(state_->log_level);
  state_->log_format = log.choice<logging::Format>("format").value_or(state_->log_format);
  for (const Module::Install install : Module::all()) install(server(), router());
  server().settings().reject_unread();
}

Service::~Service() {
  stop();
}

Server& Service::server() {
  return state_->server;
}

Router& Service::router() {
  return state_->router;
}

void Service::start(const std::function<Scenario()>& seed) {
  logging::configure(state_->log_level, state_->log_format);
  prepare_process();
  State& state = *state_;
  state.dispatcher.emplace(std::move(state.router), state.http, server().metrics());
  // Bound first, so that a port in use is found before a long first plan.
  state.listener.emplace(state.http, server().metrics());
  server().start(seed);
  stop_awaited = true;
  state.listener->start(*state.dispatcher);
  if (!state.http.tls && !state.http.listen.address.is_loopback()) {
    logging::warning("tokens cross the network in the clear; set tls_certificate under [http]");
  }
  logging::info("HTTP on {}", url());
}

std::string Service::url() const {
  return (state_->http.tls ? "https://" : "http://") + state_->listener.value().endpoint().to_string();
}

Response Service::handle(Request request) {
  const std::string target = request.path;
  return state_->dispatcher.value().answer(std::move(request), target, {});
}

void Service::stop() {
  if (state_->listener) state_->listener->stop();
  server().stop();
  state_->listener.reset();
}

StopSignals::StopSignals() {
  sem_init(&stop_signalled, 0, 0);
  std::signal(SIGTERM, on_stop_signal);
  std::signal(SIGINT, on_stop_signal);
}

void StopSignals::wait() {
  while (sem_wait(&stop_signalled) != 0) {
  }
  logging::info("stopping");
}

}  // namespace byway::api
