#pragma once

#include "solver/stage.hpp"

namespace byway {

/// One LSP's plan while it is being made. It shares the previous version's until something changes.
class LspDraft {
 public:
  LspDraft(const LspRef& request, Method method) { start_afresh(request, method); }
  explicit LspDraft(std::shared_ptr<const LspPlan> previous)
      : current_(previous), previous_(std::move(previous)) {}

  const LspPlan& operator*() const { return *current_; }
  const LspPlan* operator->() const { return current_.get(); }
  const LspRequest& request() const { return *current_->request; }

  LspPlan& edit() {
    if (own_ == nullptr) adopt(std::make_shared<LspPlan>(*current_));
    return *own_;
  }
  void drop_backups() {
    if (current_->backups.empty()) return;
    Route path = current_->path;
    start_afresh(current_->request, current_->method);
    own_->path = std::move(path);
  }
  /// Backups survive only if the path stays the same.
  void set_path(Route path, std::string reason = {}) {
    if (path == current_->path && reason == current_->reason) return;
    drop_backups();
    edit().path = std::move(path);
    edit().reason = std::move(reason);
  }

  /// The previous version's pointer if nothing has changed in the end.
  std::shared_ptr<const LspPlan> finish() {
    return std::move(own_ != nullptr && previous_ && *own_ == *previous_ ? previous_ : current_);
  }

  /// It has a much shorter path, which is left for the choice of primaries to weigh.
  bool roundabout = false;

 private:
  void start_afresh(const LspRef& request, Method method) {
    adopt(std::make_shared<LspPlan>(LspPlan{.request = request, .method = method}));
  }
  void adopt(std::shared_ptr<LspPlan> plan) {
    own_ = plan.get();
    current_ = std::move(plan);
  }

  std::shared_ptr<const LspPlan> current_;
  std::shared_ptr<const LspPlan> previous_;
  LspPlan* own_ = nullptr;
};

}  // namespace byway
