#pragma once

#include <memory>
#include <vector>

#include "solver/parallel.hpp"
#include "topology/ted.hpp"

namespace byway {

/// One workspace for each worker, built from the Ted when that worker first needs it.
template <typename Workspace>
class PerWorker {
 public:
  PerWorker(const Ted& ted, const Workers& workers) : ted_(ted), workspaces_(workers.size()) {}

  Workspace& operator[](std::size_t worker) {
    if (!workspaces_[worker]) workspaces_[worker] = std::make_unique<Workspace>(ted_);
    return *workspaces_[worker];
  }

 private:
  const Ted& ted_;
  std::vector<std::unique_ptr<Workspace>> workspaces_;
};

}  // namespace byway
