#pragma once

// From a plan to the lab's head-ends, and from the lab's label tables back to a plan.

#include "signaling/lab/lab.hpp"

namespace byway::lab {

/// Gives every routed LSP to its head-end and runs until the lab has settled, whose result it returns. A
/// `joint` plan goes out with its BEROs and bypass tunnels; with the other strategies the routers decide. The
/// plan's Ted must be the one that the lab was made from.
std::optional<Time> signal_plan(Lab& lab, const Plan& plan, Warnings& warnings);

/// What the routers have set up for the LSPs of `intended`, found by walking packets down each LSP and each
/// backup. It needs only the requests and methods of `intended`; what turns out as planned keeps the plan's
/// names, reasons and proofs.
Plan signalled_plan(const Lab& lab, const Plan& intended);

}  // namespace byway::lab
