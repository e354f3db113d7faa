#pragma once

#include <prometheus/counter.h>
#include <prometheus/gauge.h>
#include <prometheus/histogram.h>

#include <functional>
#include <map>
#include <memory>
#include <string>

namespace byway {

/// Prometheus metrics, from any thread. The same name and labels give the same object, which lives as long as
/// this does. Label values must come from a small set.
class Metrics {
 public:
  using Labels = std::map<std::string, std::string>;

  Metrics();
  ~Metrics();

  prometheus::Counter& counter(const std::string& name, const std::string& help, const Labels& labels = {});
  prometheus::Gauge& gauge(const std::string& name, const std::string& help, const Labels& labels = {});
  /// With buckets from a millisecond to five minutes.
  prometheus::Histogram& seconds(const std::string& name, const std::string& help, const Labels& labels = {});

  /// Runs before each scrape, on its thread, to set gauges. Register it before the server starts.
  void on_scrape(std::function<void()> refresh);
  /// In Prometheus's text format.
  std::string scrape();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace byway
