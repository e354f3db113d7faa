#include "cli/commands/pce_options.hpp"

#include <fmt/core.h>

#include <thread>

#include "base/text.hpp"
#include "cli/code_point_options.hpp"
#include "cli/interrupt.hpp"
#include "report/text/terminal.hpp"
#include "server/lab/live_lab.hpp"

namespace byway::cli {
namespace {

using namespace std::chrono_literals;

constexpr auto kPcePatience = 10s;

/// False if a signal came first.
bool wait_for_quiet(lab::LiveLab& live, pcep::Time quiet, bool waits_for_pce) {
  for (; interrupted == 0; std::this_thread::sleep_for(50ms)) {
    const lab::LiveLab::Activity activity = live.activity();
    const std::size_t missing = activity.routers - activity.sessions;
    if (missing == 0 && !activity.awaits_reply && activity.quiet_for >= quiet) return true;
    if (missing > 0 && !waits_for_pce && activity.quiet_for >= kPcePatience) {
      throw InputError("--pce", fmt::format("{} of {} routers get no session", missing, activity.routers));
    }
  }
  return false;
}

}  // namespace

void PceOptions::define(Options& options) {
  options.heading("PCEP");
  options.custom(
      "--pce", "ADDR:PORT",
      [this](const std::string& text) { endpoint_ = net::Endpoint::parse(text, pcep::kPort); },
      "Ask this PCE for the paths and backups, and report to it");
  options.value("--pce-md5-file", "FILE", md5_file_, "The TCP-MD5 key");
  options.value("--pce-ca", "FILE", tls_.authorities, "Use TLS, and trust these authorities");
  options.value("--pce-certificate", "FILE", tls_.certificate, "The routers' certificate");
  options.value("--pce-key", "FILE", tls_.key, "Its private key");
  define_enterprise(options, enterprise_);
}

void PceOptions::define_for_lab(Options& options) {
  define(options);
  options
      .value("--quiet-for", "SECONDS", quiet_seconds_,
             "With --pce, end when nothing has changed for this long (default 5)")
      .between(0.1, 86'400);
  options.flag("--stay", stay_, "With --pce, go on until interrupted");
}

lab::ClientOptions PceOptions::client() const {
  lab::ClientOptions options{.connect = {.peer = endpoint_.value()},
                             .enterprise = enterprise_,
                             .warn = [](const std::string& text) { print_warnings({text}); }};
  if (md5_file_) options.connect.md5_secret = trim(read_file(*md5_file_));
  if (md5_file_ && options.connect.md5_secret.empty()) throw InputError(*md5_file_, "it holds no key");
  if (tls_.authorities.empty() && tls_.certificate.empty() && tls_.key.empty()) return options;
  if (tls_.authorities.empty() || tls_.certificate.empty() || tls_.key.empty()) {
    throw InputError("TLS needs all of --pce-ca, --pce-certificate and --pce-key");
  }
  options.tls = net::make_tls_context(tls_);
  return options;
}

std::optional<lab::Time> PceOptions::run_lab(lab::Lab& lab, const Plan& plan,
                                             std::span<const Failure> failures) const {
  catch_interrupts();
  const auto quiet = std::chrono::ceil<pcep::Time>(std::chrono::duration<double>(quiet_seconds_));
  const auto began = net::Clock::now();
  lab::LiveLab live(lab, *plan.ted, requests_with_methods(plan), client());
  if (wait_for_quiet(live, quiet, stay_) && !failures.empty()) {
    for (const Failure failure : failures) live.fail(failure);
    wait_for_quiet(live, quiet, stay_);
  }
  if (stay_) wait_for_quiet(live, pcep::kNever, true);
  const pcep::Time quiet_for = live.activity().quiet_for;
  if (quiet_for < quiet) return std::nullopt;
  return std::chrono::floor<lab::Time>(net::Clock::now() - began - quiet_for);
}

std::vector<LspRef> requests_with_methods(const Plan& plan) {
  std::vector<LspRef> requests;
  for (const auto& lsp : plan.lsps) {
    auto request = std::make_shared<LspRequest>(*lsp->request);
    request->protection.method = lsp->method;
    requests.push_back(std::move(request));
  }
  return requests;
}

}  // namespace byway::cli
