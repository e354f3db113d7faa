#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <iostream>

#include "base/json_writer.hpp"
#include "base/text.hpp"
#include "cli/code_point_options.hpp"
#include "cli/commands/commands.hpp"
#include "cli/commands/lsr_options.hpp"
#include "report/text/terminal.hpp"
#include "signaling/pcep/describe.hpp"
#include "signaling/rsvp/describe_message.hpp"
#include "topology/capture/packets.hpp"
#include "topology/capture/pasted_bytes.hpp"
#include "topology/formats/load.hpp"

namespace byway::cli {
namespace {

using rsvp::Field;
using FieldSink = std::function<void(const Field&)>;

/// No text begins with a control character, and every RSVP message and nearly every object does.
bool is_wire_bytes(std::string_view content) {
  const auto is_control = [](char byte) {
    return byte >= 0 && byte < ' ' && byte != '\t' && byte != '\n' && byte != '\r';
  };
  return content.size() >= 4 && content.size() % 4 == 0 && is_control(content[0]) &&
         !(content[0] == 0 && content[2] == 0);
}

/// An object begins with its length, a multiple of 4; a message with version 1 and a type.
bool is_rsvp_message(ByteView bytes) {
  if (bytes.size() < 4 || bytes[0] >> 4 != 1) return false;
  return static_cast<std::size_t>(bytes[0] << 8 | bytes[1]) != bytes.size() || bytes[3] != 1;
}

JsonObject field_json(const Field& field) {
  return JsonObject{{"name", field.name}}
      .unless("value", field.value)
      .unless("parts", JsonArray(field.parts, field_json));
}

const Field* find_malformed(const Field& field) {
  if (field.name == "malformed") return &field;
  for (const Field& part : field.parts) {
    if (const Field* found = find_malformed(part)) return found;
  }
  return nullptr;
}

class DecodeCommand : public Command {
  void define(Options& options) override {
    options
        .positional("FILE|HEX", inputs_,
                    "A capture, a file of bytes or of hex, - for standard input, or the hex itself")
        .required();
    options.value("--network", "NETWORK", network_,
                  "Name the routers of this network beside their addresses");
    options.flag("--json", json_, "Write each message as one line of JSON");
    options.heading("Code points");
    options.value("--dialect", "DRAFT", code_points_.dialect,
                  "The draft whose BERO layout to read (default 02)");
    define_class(options, "--bero-class", "the BERO", code_points_.bero);
    define_code_points(options, code_points_);
    define_enterprise(options, enterprise_);
    options.example("byway decode lab.pcap --network network.json");
    options.example("byway decode 0014f801011004000aff000101080aff00062000");
  }

  Exit run() override {
    check_code_points(code_points_);
    if (network_) ted_ = make_ted(load_scenario(std::vector{*network_}, {}, warnings_).network);
    std::error_code ignored;
    const auto is_file = [&](const std::string& input) {
      return input == "-" || std::filesystem::exists(input, ignored);
    };
    if (std::ranges::any_of(inputs_, is_file)) {
      for (const std::string& path : inputs_) decode_file(path);
    } else {
      decode_arguments();
    }
    print_warnings(warnings_);
    return Exit::ok;
  }

  void decode_arguments() {
    std::string text;
    for (const std::string& input : inputs_) text += input + " ";
    Bytes bytes;
    try {
      bytes = read_pasted_hex(text);
    } catch (const InputError& error) {
      throw InputError(in_quotes(trim(text)),
                       std::string("there is no such file, and it is not hex: ") + error.what());
    }
    decode_bytes(bytes, "the hex");
  }

  void decode_file(const std::string& path) {
    std::string content = read_file(path);
    const std::string name = path == "-" ? "standard input" : path;
    if (is_capture(bytes_of(content))) return decode_capture(bytes_of(content), name);
    if (is_wire_bytes(content) || pcep::looks_like_pcep(bytes_of(content)))
      return decode_bytes(bytes_of(content), name);
    const std::string text = to_utf8(std::move(content), name, warnings_);
    Bytes bytes;
    try {
      bytes = read_pasted_hex(text);
    } catch (const InputError& error) {
      throw InputError(name, std::string("it is neither a capture nor hex: ") + error.what());
    }
    decode_bytes(bytes, name);
  }

  /// Messages, or objects such as a plan's BERO. What can be read is shown before a fault is reported.
  void decode_bytes(ByteView bytes, const std::string& name) {
    if (bytes.empty()) throw InputError(name, "there is nothing to decode");
    std::optional<std::string> first_fault;
    const auto show = [&](const Field& field) {
      print(field);
      if (const Field* fault = find_malformed(field); fault != nullptr && !first_fault)
        first_fault = fault->value;
    };
    try {
      if (pcep::looks_like_pcep(bytes)) {
        describe_pcep(bytes, show);
      } else if (is_rsvp_message(bytes)) {
        describe_rsvp(bytes, show);
      } else {
        for (ByteReader in(bytes, "RSVP object"); !in.empty();)
          show(describe_object(rsvp::decode_object(in, code_points_), code_points_, ted_.get()));
      }
    } catch (const DecodeError& error) {
      throw InputError(name, error.what());
    }
    if (first_fault) throw InputError(name, *first_fault);
  }

  void describe_pcep(ByteView bytes, const FieldSink& take) const {
    std::vector<Field> fields;
    try {
      pcep::describe_stream(bytes, {enterprise_, code_points_}, ted_.get(), fields);
    } catch (const DecodeError&) {
      std::ranges::for_each(fields, take);
      throw;
    }
    std::ranges::for_each(fields, take);
  }

  void describe_rsvp(ByteView bytes, const FieldSink& take) const {
    for (const ByteView message : rsvp::split_messages(bytes))
      take(describe_message(rsvp::decode_message(message, code_points_), code_points_, ted_.get()));
  }

  /// One bad frame does not stop the rest.
  void decode_capture(ByteView file, const std::string& name) {
    const std::size_t printed_before = printed_;
    std::optional<double> start;
    TcpReassembler tcp;
    const auto visit = [&](const Packet& packet) {
      if (!start) start = packet.seconds;
      tcp.add(packet);
      if (packet.layer != Packet::Layer::ip || packet.protocol != rsvp::kIpProtocol) return;
      Field frame{fmt::format("frame {}", packet.frame),
                  fmt::format("{:.6f} s, {} > {}", packet.seconds - *start,
                              rsvp::describe_address(packet.source, ted_.get()),
                              rsvp::describe_address(packet.destination, ted_.get()))};
      try {
        describe_rsvp(packet.payload, [&](const Field& message) { frame.parts.push_back(message); });
      } catch (const DecodeError& error) {
        frame.parts.push_back(
            {"malformed", packet.cut ? "the capture kept only the start of this packet" : error.what()});
      }
      print_frame(frame, name);
    };
    read_packets(file, name, visit, warnings_);
    for (const Field& frame :
         pcep::describe_capture(tcp.finish(), start.value_or(0), {enterprise_, code_points_}, ted_.get())) {
      print_frame(frame, name);
    }
    if (printed_ == printed_before) warnings_.push_back(name + " holds no RSVP or PCEP message");
  }

  void print_frame(const Field& frame, const std::string& file) {
    if (const Field* fault = find_malformed(frame))
      warnings_.push_back(fmt::format("{}: {}: {}", file, frame.name, fault->value));
    print(frame);
  }

  void print(const Field& field) {
    if (json_) {
      std::cout << field_json(field).text() << '\n';
    } else {
      if (printed_ > 0) std::cout << '\n';
      print_lines(field, 0);
    }
    ++printed_;
  }

  static void print_lines(const Field& field, std::size_t indent) {
    std::cout << std::string(indent, ' ')
              << printable(field.value.empty() ? field.name : field.name + ": " + field.value) << '\n';
    for (const Field& part : field.parts) print_lines(part, indent + 2);
  }

  std::vector<std::string> inputs_;
  std::optional<std::string> network_;
  bool json_ = false;
  rsvp::CodePoints code_points_;
  std::uint32_t enterprise_ = pcep::kExampleEnterprise;
  TedRef ted_;
  Warnings warnings_;
  std::size_t printed_ = 0;
};

}  // namespace

std::unique_ptr<Command> decode_command() {
  return std::make_unique<DecodeCommand>();
}

}  // namespace byway::cli
