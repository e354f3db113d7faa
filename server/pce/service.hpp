#pragma once

// The PCE as part of the server: its thread, and its ties to the sessions, the controller and the metrics.

#include <mutex>
#include <utility>

#include "server/extension.hpp"
#include "server/pce/sessions.hpp"

namespace byway {
class Server;
}

namespace byway::pce {

class Service : public Extension {
 public:
  explicit Service(Server& server);
  ~Service() override;

  void restore(Draft& draft) override;
  void start() override;
  void stop() override;
  void committed(const Commit& commit) override;
  void describe_summary(const Snapshot& snapshot, JsonObject& summary) const override;
  void describe_lsp(const Snapshot& snapshot, const LspEntry& entry, JsonObject& lsp) const override;

  // From any thread, once started.
  /// Absent if PCEP is off.
  std::optional<net::Endpoint> endpoint() const;
  const pcep::VendorFormat& format() const { return settings_.options.format; }
  std::shared_ptr<const PceStatus> status() const;
  /// Returns once it holds and is stored. If storing fails, updates are left paused.
  void set_paused(bool paused);
  /// As Pce's; the status shows the result on return.
  bool post_report(const std::string& name, const PostedReport& report);
  void retry(const std::string& name);

 private:
  /// Made on first use, so that a server without routers pays nothing for it.
  Pce& pce();
  void run_soon();
  void run();
  void publish();
  void store_changes();
  void submit(const std::shared_ptr<const Changes>& changes);
  void announce_changed();
  void refresh_metrics();

  Server& server_;
  PceSettings settings_;
  net::Loop loop_{"pce"};
  std::unique_ptr<Sessions> sessions_;
  std::mutex pause_mutex_;
  std::mutex metrics_mutex_;
  mutable std::mutex status_mutex_;
  std::shared_ptr<const PceStatus> status_;

  // On the loop's thread, once started.
  Saved saved_;
  SnapshotRef snapshot_;
  std::unique_ptr<Pce> pce_;
  bool run_posted_ = false;
  bool stopping_ = false;
  net::Timer run_timer_{loop_};
  net::Timer store_timer_{loop_};
  net::Timer retry_timer_{loop_};
  net::Timer event_timer_{loop_};
  std::set<std::string> changed_names_;
  std::size_t changed_count_ = 0;
};

}  // namespace byway::pce
