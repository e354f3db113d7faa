#include "server/feed/feed.hpp"

#include <algorithm>
#include <future>
#include <utility>

#include "base/ranges.hpp"
#include "server/error_text.hpp"
#include "server/log.hpp"
#include "server/server.hpp"

namespace byway {
namespace {

using Inherited = FeedNews::Inherited;

FeedNews merged(const FeedNews& older, const FeedNews& newer) {
  return {newer.advertised ? newer.advertised : older.advertised, older.swept || newer.swept,
          std::max(older.inherited, newer.inherited)};
}

}  // namespace

std::size_t FeedStatus::sessions() const {
  return std::ranges::count(peers, name_of(bgp::SessionState::established),
                            [](const auto& peer) { return peer.first.state; });
}

Feed::Feed(Server& server)
    : server_(server),
      settings_(server.settings()),
      loop_("bgp"),
      rib_(settings_.rib),
      rib_timer_(loop_),
      follow_timer_(loop_),
      inherited_timer_(loop_) {
  if (enabled()) register_metrics();
}

Feed::~Feed() {
  Feed::stop();
}

void Feed::register_metrics() {
  server_.metrics().on_scrape([this] {
    const FeedStatus now = status();
    std::size_t routes = 0;
    for (const auto& [peer, counts] : now.peers) routes += counts.live;
    Metrics& metrics = server_.metrics();
    metrics.gauge("byway_bgp_sessions", "Established BGP-LS sessions")
        .Set(static_cast<double>(now.sessions()));
    metrics.gauge("byway_bgp_routes", "Node and link routes, summed over the peers")
        .Set(static_cast<double>(routes));
    metrics.gauge("byway_feed_stale", "1 while the learned network may be out of date")
        .Set(now.stale ? 1 : 0);
  });
}

void Feed::start() {
  if (enabled()) loop_.call([this] { peers_.emplace(loop_, settings_, handlers()); });
}

void Feed::stop() {
  loop_.call([this] { peers_.reset(); });
  loop_.stop();
}

BgpPeers::Handlers Feed::handlers() {
  auto& received = server_.metrics().counter("byway_bgp_updates_total", "BGP UPDATE messages received");
  auto& losses = server_.metrics().counter("byway_bgp_session_losses_total", "BGP-LS sessions that ended");
  return {[this](const BgpPeerStatus& peer) {
            const std::string address = peer.address.to_string();
            note({"bgp-session", address,
                  fmt::format("The BGP-LS session with {} (AS {}) is up", address, peer.asn)});
            rib_.session_up(peer.key, net::Clock::now());
          },
          [this, &received](const BgpPeerStatus& peer, std::vector<bgp::Update> updates) {
            received.Increment(static_cast<double>(updates.size()));
            const auto now = net::Clock::now();
            const bool fits = std::ranges::all_of(
                updates, [&](bgp::Update& update) { return rib_.apply(peer.key, std::move(update), now); });
            watch_rib();
            return fits;
          },
          [this, &losses](const BgpPeerStatus& peer) {
            losses.Increment();
            const std::string address = peer.address.to_string();
            rib_.session_down(peer.key);
            note({"bgp-session", address,
                  fmt::format("The BGP-LS session with {} is down: {}{}", address, peer.last_error,
                              rib_.is_stale() ? ". The network is kept, as stale" : "")});
          }};
}

void Feed::note(HistoryEntry entry) {
  server_.controller().submit([noted = std::move(entry)](Draft& draft) { draft.note(noted); });
}

void Feed::watch_rib() {
  if (const auto deadline = rib_.deadline()) rib_timer_.at(*deadline, [this] { look_at_rib(); });
}

void Feed::look_at_rib() {
  const bool was_stale = rib_.is_stale();
  const bgp::Rib::Verdict verdict = rib_.advance(net::Clock::now());
  if (was_stale != rib_.is_stale()) {
    note({"feed", "",
          was_stale ? "The BGP-LS feed is in sync"
                    : "A BGP-LS peer withdrew all its routes. The network is kept, as stale"});
  }
  if (verdict.changed || verdict.swept) {
    FeedNews news{verdict.changed ? assemble_rib() : nullptr, verdict.swept};
    if (verdict.swept && all_listed_peers_are_current()) news.inherited = Inherited::drop_if_few;
    tell(news);
  }
  watch_rib();
}

std::shared_ptr<const Assembly> Feed::assemble_rib() {
  const auto status_meanwhile = std::make_shared<const FeedStatus>(status_on_loop());
  {
    const std::scoped_lock lock(status_mutex_);
    status_while_assembling_ = status_meanwhile;
  }
  Warnings warnings;
  std::shared_ptr<const Assembly> assembly;
  try {
    assembly = std::make_shared<const Assembly>(assemble(rib_.link_state(), LoneHalves::left_out, warnings));
  } catch (const InputError& error) {
    warnings = {std::string("the advertised network is refused, and the last one stays: ") + error.what()};
  }
  refused_ = !assembly;
  for (const std::string& warning : warnings) {
    if (!holds(warnings_, warning)) logging::warning("BGP-LS: {}", warning);
  }
  warnings_ = std::move(warnings);
  return assembly;
}

bool Feed::all_listed_peers_are_current() const {
  const auto statuses = peers_ ? peers_->statuses() : std::vector<BgpPeerStatus>();
  return std::ranges::all_of(settings_.peers, [&](const BgpPeerSettings& peer) {
    return std::ranges::any_of(statuses, [&](const BgpPeerStatus& status) {
      return status.address == peer.endpoint.address &&
             rib_.counts(status.key).phase == bgp::SyncPhase::current;
    });
  });
}

void Feed::tell(const FeedNews& news) {
  waiting_ = merged(waiting_.value_or(FeedNews()), news);
  if (std::exchange(telling_, true)) return;
  const FeedNews sent = *std::exchange(waiting_, std::nullopt);
  server_.controller().submit(
      [this, sent](Draft& draft) { follow(draft, sent); },
      [this, sent](const Outcome& outcome) {
        loop_.post([this, sent, outcome] { told(sent, outcome.error, outcome.snapshot); });
      });
}

void Feed::told(const FeedNews& news, const std::exception_ptr& error, const SnapshotRef& snapshot) {
  constexpr std::chrono::seconds kRetry(5);
  telling_ = false;
  failure_ = error ? "the learned network could not be stored: " + error_text(error) : "";
  if (error) {
    logging::error("BGP-LS: {}", failure_);
    waiting_ = merged(news, waiting_.value_or(FeedNews()));
    return follow_timer_.after(kRetry, [this] { tell({}); });
  }
  if (waiting_) return tell({});
  const auto learned = snapshot->parts.get<LearnedNetwork>();
  if (learned && learned->next_look) follow_timer_.at(*learned->next_look, [this] { tell({}); });
  if (!learned || learned->inherited_links == 0) return inherited_timer_.cancel();
  // The peer that would confirm what is inherited may never come.
  if (inherited_timer_.pending()) return;
  inherited_timer_.after(settings_.rib.stale_time, [this] {
    if (!rib_.is_stale()) tell({nullptr, false, Inherited::drop});
  });
}

void Feed::follow(Draft& draft, const FeedNews& news) {
  follow_routers(draft, news, settings_.follow, net::Clock::now());
  followed_ = &draft.network();
}

/// Routers have the last word on the network, and the share of a link that unknown LSPs hold depends on the
/// known ones.
void Feed::committed(const Commit& commit) {
  const auto learned = commit.after->parts.get<LearnedNetwork>();
  if (!learned) return;
  const bool replaced = commit.after->base != commit.before->base && commit.after->base.get() != followed_;
  if (replaced || (!commit.lsps.empty() && learned->advertises_reservations))
    loop_.post([this] { tell({}); });
}

// The overlay has taken the edit by now, so the base goes back to what routers say.
void Feed::link_edited(Draft& draft, const Link& /*before*/, const Link& /*after*/) {
  follow(draft, {});
}

void Feed::node_edited(Draft& draft, const Node& /*before*/, const Node& /*after*/) {
  follow(draft, {});
}

SnapshotRef Feed::sweep() {
  const auto outcome = std::make_shared<std::promise<Outcome>>();
  // Submitted from the loop, so that it keeps its place among the feed's other changes.
  loop_.call([&] {
    rib_.sweep_all();
    const FeedNews news{assemble_rib(), true, Inherited::drop};
    server_.controller().submit(
        [this, news](Draft& draft) {
          follow(draft, news);
          draft.note({"feed", "", "What was stale is swept on request"});
        },
        [outcome](const Outcome& done) { outcome->set_value(done); });
    tell({news.advertised});
  });
  const Outcome done = outcome->get_future().get();
  if (done.error) std::rethrow_exception(done.error);
  return done.snapshot;
}

FeedStatus Feed::status_on_loop() const {
  if (!peers_) return {};
  FeedStatus status{peers_->endpoint(), rib_.is_stale() || refused_ || !failure_.empty(), {}, warnings_};
  if (!failure_.empty()) status.warnings.push_back(failure_);
  for (const BgpPeerStatus& peer : peers_->statuses()) status.peers.emplace_back(peer, rib_.counts(peer.key));
  return status;
}

FeedStatus Feed::status() const {
  FeedStatus status;
  std::unique_lock lock(status_mutex_);
  if (const auto left_for_readers = status_while_assembling_.lock()) {
    status = *left_for_readers;
  } else {
    lock.unlock();
    loop_.call([&] { status = status_on_loop(); });
  }
  const auto learned = server_.controller().snapshot()->parts.get<LearnedNetwork>();
  status.stale = enabled() && (status.stale || !learned || learned->inherited_links > 0);
  return status;
}

void Feed::describe_summary(const Snapshot& /*snapshot*/, JsonObject& summary) const {
  if (!enabled()) return;
  const FeedStatus now = status();
  summary.add("feed", JsonObject{{"stale", now.stale}, {"sessions", now.sessions()}});
}

}  // namespace byway
