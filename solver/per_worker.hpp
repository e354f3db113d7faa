#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "solver/parallel.hpp"
#include "topology/ted.hpp"

namespace byway {

/// One workspace for each worker, built when that worker first needs it.
template <typename Workspace>
class PerWorker {
 public:
  /// Each is made from `source` and `more`, which must outlive this.
  template <typename Source, typename... More>
  PerWorker(const Source& source, const Workers& workers, const More&... more)
      : make_([&] { return std::make_unique<Workspace>(source, more...); }), workspaces_(workers.size()) {}

  Workspace& operator[](std::size_t worker) {
    if (!workspaces_[worker]) workspaces_[worker] = make_();
    return *workspaces_[worker];
  }

 private:
  std::function<std::unique_ptr<Workspace>()> make_;
  std::vector<std::unique_ptr<Workspace>> workspaces_;
};

}  // namespace byway
