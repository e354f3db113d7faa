#include "server/draft.hpp"

#include "server/store/documents.hpp"

namespace byway {

Draft::Draft(SnapshotRef committed) : committed_(std::move(committed)) {
  state_ = {committed_->base, committed_->lsps, committed_->parts};
  const auto& lsps = committed_->plan->lsps;
  if (!lsps.empty()) state_.next_lsp_id = committed_->lsps.find(lsps.back()->request->name)->id + 1;
}

Version Draft::input_version() const {
  const bool changed = state_.base != committed_->base || state_.reshape || !touched_.empty();
  return changed ? committed_->version + 1 : committed_->input_version;
}

void Draft::set_network(Network network) {
  if (network == *state_.base) return;
  check_storable(network, *state_.base);
  state_.base = std::make_shared<const Network>(std::move(network));
}

void Draft::put_lsp(const LspRef& request, std::string owner) {
  const std::string& name = request->name;
  const LspEntry* held = state_.lsps.find(name);
  if (held && held->owner == owner && *held->request == *request) return;
  check_storable(*request);
  // One that is removed and put back in the same burst keeps its place.
  if (!held) held = committed_->lsps.find(name);
  LspEntry entry = held ? *held : LspEntry{.id = state_.next_lsp_id++};
  entry.owner = std::move(owner);
  entry.revision = committed_->version + 1;
  entry.request = entry.plan && *entry.plan->request == *request ? entry.plan->request : request;
  state_.lsps.set(name, std::move(entry));
  touched_.push_back(name);
}

bool Draft::remove_lsp(std::string_view name) {
  if (!state_.lsps.find(name)) return false;
  touched_.emplace_back(name);
  state_.lsps.erase(touched_.back());
  return true;
}

void Draft::put_record(std::string table, std::string key, std::string value) {
  records_.push_back({std::move(table), std::move(key), std::move(value)});
}

void Draft::erase_record(std::string table, std::string key) {
  records_.push_back({std::move(table), std::move(key), std::nullopt});
}

}  // namespace byway
