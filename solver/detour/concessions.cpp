#include "solver/detour/concessions.hpp"

namespace byway {

int Concessions::Plr::next_loss() const {
  if (rung + 1 == ladder.size()) return 3;
  const Level now = ladder[rung].level;
  const Level next = ladder[rung + 1].level;
  return now == next ? 0 : now.node == next.node ? 1 : 2;
}

Concessions::Concessions(std::vector<Ladder> ladders, Attempt attempt) : attempt_(std::move(attempt)) {
  for (Ladder& ladder : ladders) plrs_.push_back({std::move(ladder)});
}

std::vector<Terminal> Concessions::settle() {
  step_down_until_feasible();
  const auto regain = [this] {
    bool regained = false;
    while (step_back_up() || restore_preferences()) regained = true;
    return regained;
  };
  regain();
  // Cheaper routes for the others may open a way back up.
  do {
    attempt(true);
  } while (regain());
  return terminals();
}

std::vector<Terminal> Concessions::terminals() const {
  std::vector<Terminal> chosen;
  for (const Plr& plr : plrs_) {
    if (plr.rung == plr.ladder.size()) continue;
    chosen.push_back(plr.ladder[plr.rung]);
    if (!plr.has_preferences) chosen.back().drop_preferences();
  }
  return chosen;
}

std::vector<int> Concessions::attempt(bool best) {
  std::vector<Terminal> chosen = terminals();
  return attempt_(chosen, best);
}

Concessions::Plr& Concessions::at(int position) {
  return *std::ranges::find(plrs_, position, &Plr::position);
}

void Concessions::step_down_until_feasible() {
  for (auto shut_out = attempt(); !shut_out.empty(); shut_out = attempt()) {
    ++at(std::ranges::min(shut_out, {}, [&](int position) { return at(position).next_loss(); })).rung;
  }
}

bool Concessions::step_back_up() {
  bool raised = false;
  for (Plr& plr : plrs_) {
    const std::size_t rung = plr.rung;
    const bool had_preferences = std::exchange(plr.has_preferences, false);
    for (plr.rung = 0; plr.rung < rung && !attempt().empty();) ++plr.rung;
    raised |= plr.rung < rung;
    plr.has_preferences = had_preferences && plr.rung == rung;
  }
  return raised;
}

bool Concessions::restore_preferences() {
  std::vector<Plr*> wanting;
  for (Plr& plr : plrs_) {
    if (!plr.has_preferences && plr.rung < plr.ladder.size() && plr.ladder[plr.rung].has_preferences()) {
      wanting.push_back(&plr);
    }
  }
  bool restored = false;
  for (Plr* plr : wanting) {
    plr->has_preferences = true;
    plr->has_preferences = attempt().empty();
    restored |= plr->has_preferences;
  }
  return restored;
}

}  // namespace byway
