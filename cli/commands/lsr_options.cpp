#include "cli/commands/lsr_options.hpp"

#include <fmt/format.h>

#include <set>

#include "base/text.hpp"
#include "base/unicode.hpp"
#include "cli/code_point_options.hpp"
#include "cli/planning.hpp"
#include "topology/formats/spellings.hpp"

namespace byway::cli {
namespace {

template <typename Enum>
std::string choices_of() {
  return fmt::to_string(fmt::join(enum_names(Enum{}), ", "));
}

template <typename Enum>
Enum choice_named(const std::string& name) {
  const auto choice = enum_named<Enum>(name);
  if (!choice) throw InputError(in_quotes(name) + " is none of " + choices_of<Enum>());
  return *choice;
}

}  // namespace

void define_code_points(Options& options, rsvp::CodePoints& code_points) {
  define_class(options, "--brro-class", "the BRRO", code_points.brro);
  define_class(options, "--mp-notify-class", "MP_NOTIFY", code_points.mp_notify);
  define_class(options, "--mp-notify-ack-class", "MP_NOTIFY_ACK", code_points.mp_notify_ack);
  define_class(options, "--frr-switch-class", "FRR_SWITCH", code_points.frr_switch);
  define_class(options, "--frr-switch-ack-class", "FRR_SWITCH_ACK", code_points.frr_switch_ack);
}

void check_code_points(const rsvp::CodePoints& code_points) {
  constexpr std::uint8_t kFastReroute = 205;
  constexpr std::uint8_t kSessionAttribute = 207;
  std::set taken{kFastReroute, kSessionAttribute};
  for (const std::uint8_t class_num :
       {code_points.bero, code_points.brro, code_points.mp_notify, code_points.mp_notify_ack,
        code_points.frr_switch, code_points.frr_switch_ack}) {
    if (!taken.insert(class_num).second)
      throw InputError(fmt::format("RSVP class {} is that of another object", class_num));
  }
}

NodeId named_router(const Ted& ted, const std::string& name, const std::string& option) {
  if (const auto node = ted.find_node(Spellings(ted.network().nodes).of(name))) return *node;
  const auto address = IpAddress::parse(name);
  if (const auto node = address ? ted.find_owner(*address) : std::nullopt) return *node;
  throw InputError(option, "there is no router " + in_quotes(name) + did_you_mean(name, ted.network().nodes));
}

void RouterOptions::define(Options& options, Planning& planning) {
  options.heading("Routers");
  options
      .custom(
          "--without", "FEATURE[:ROUTER]",
          [this](const std::string& text) {
            const std::size_t colon = text.find(':');
            const auto feature = choice_named<lsr::Feature>(text.substr(0, colon));
            if (colon + 1 == text.size()) throw InputError("a router's name must follow the colon");
            lacks_.push_back({feature, colon == std::string::npos ? "" : text.substr(colon + 1)});
          },
          fmt::format("One router, or all, lack one of: {}", choices_of<lsr::Feature>()))
      .repeatable();
  options.value("--detour-method", "METHOD", config_.detour_method,
                "How detours are told from their LSP (default path-specific)");
  options.value("--labels", "SPACE", config_.label_space, "The label space (default global)");
  // Its choices are too long for a usage line.
  options.custom(
      "--rro-order", "ORDER",
      [this](const std::string& text) { config_.rro_order = choice_named<lsr::RroOrder>(text); },
      fmt::format("How a router records itself: {} (default the first)", choices_of<lsr::RroOrder>()));
  options.value("--revert", "MODE", config_.revert,
                "Who moves an LSP off its backup: head-end (global), PLR (local); default both");
  options.value("--mtu", "BYTES", config_.mtu, "BEROs and BRROs are cut to fit (default 1500)")
      .between(576, 30'000);
  options.value("--max-brros", "N", config_.max_brros, "The most BRROs in a Resv (default 255)")
      .between(1, 255);
  options.value("--refresh", "SECONDS", refresh_seconds_, "The refresh period (default 30)")
      .between(0.1, 3600);
  options
      .value("--hello", "MILLISECONDS", hello_milliseconds_,
             fmt::format("Between Hellos; 0 sends none (default {})", hello_milliseconds_))
      .between(0, 600'000);
  define_code_points(options, planning.bero.code_points);
}

lsr::Config RouterOptions::common(const Planning& planning, const Ted& ted) const {
  using namespace std::chrono;
  check_code_points(planning.bero.code_points);
  lsr::Config config = config_;
  config.code_points = planning.bero.code_points;
  config.max_bero_size = planning.bero.max_size;
  config.objective = planning.solver.detour_objective();
  config.refresh = ceil<milliseconds>(duration<double>(refresh_seconds_));
  config.hello_interval = ceil<milliseconds>(duration<double, std::milli>(hello_milliseconds_));
  if (planning.solver.strategy == Strategy::local) config.features.turn_off(lsr::Feature::brro);
  for (const Lack& lack : lacks_) {
    if (lack.router.empty()) {
      config.features.turn_off(lack.feature);
    } else if (!ted.find_node(Spellings(ted.network().nodes).of(lack.router))) {
      throw InputError("--without", "there is no router " + in_quotes(lack.router) +
                                        did_you_mean(lack.router, ted.network().nodes));
    }
  }
  return config;
}

void RouterOptions::apply_to(const Node& node, lsr::Config& config) const {
  for (const Lack& lack : lacks_) {
    if (composed(lack.router) == composed(node.name)) config.features.turn_off(lack.feature);
  }
}

}  // namespace byway::cli
