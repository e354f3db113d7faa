#pragma once

// --pce and its companions, which make the routers of `lab` and `lsr` the head-ends of a PCE.

#include "cli/command.hpp"
#include "server/lab/client.hpp"
#include "signaling/lab/lab.hpp"

namespace byway::cli {

class PceOptions {
 public:
  void define(Options& options);
  /// Also --quiet-for and --stay.
  void define_for_lab(Options& options);

  bool given() const { return endpoint_.has_value(); }
  /// Throws InputError.
  lab::ClientOptions client() const;

  /// Runs the lab in real time until all is quiet, then breaks `failures` and does so again. Gives the time
  /// of the last change, or nothing if it was interrupted first. Throws InputError if the PCE cannot be
  /// reached.
  std::optional<lab::Time> run_lab(lab::Lab& lab, const Plan& plan, std::span<const Failure> failures) const;

 private:
  std::optional<net::Endpoint> endpoint_;
  std::optional<std::string> md5_file_;
  net::TlsFiles tls_;
  std::uint32_t enterprise_ = pcep::kExampleEnterprise;
  double quiet_seconds_ = 5;
  bool stay_ = false;
};

/// The plan's requests, each with the method that the plan gave it.
std::vector<LspRef> requests_with_methods(const Plan& plan);

}  // namespace byway::cli
