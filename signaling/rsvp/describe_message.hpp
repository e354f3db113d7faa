#pragma once

// Objects and messages field by field, for people.

#include "signaling/rsvp/describe.hpp"
#include "signaling/rsvp/message.hpp"

namespace byway::rsvp {

Field describe_object(const Object& object, const CodePoints& code_points = {}, const Ted* ted = nullptr);
Field describe_message(const Message& message, const CodePoints& code_points = {}, const Ted* ted = nullptr);

}  // namespace byway::rsvp
