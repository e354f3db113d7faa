"""The command line's part of a tour."""
import re
import shutil
import struct

import pcep_peer as pcep
from compatibility.tour import RELEASED, Tour

VENDORS = "junos", "iosxr", "iosxe", "sros", "vrp"
# Which members a plan has depends on the objective, and the default may change.
SAMPLE = "network.json --objective links"
TRIANGLE = '{"nodes": [{"name": "A"}, {"name": "B"}, {"name": "C"}], "lsps": [{"from": "A", "to": "B"}],' \
           ' "links": [{"from": "A", "to": "B"}, {"from": "B", "to": "C"}, {"from": "C", "to": "A"}]}'


def lay_out_inputs(tour: Tour) -> None:
    shutil.copytree(RELEASED, tour.folder, dirs_exist_ok=True)
    tour.write("triangle.json", TRIANGLE)
    tour.write("broken.json", TRIANGLE.replace('"to": "C"', '"to": "Q"'))
    tour.write("lsps.csv", "name,from,to,bandwidth\nlisted,A,D,1G\n")
    tour.write("fault.json", '{"links": [{"name": "B-F", "up": false}]}')


def ask_for_help(tour: Tour) -> None:
    listing = tour.run("--help").body.partition("Commands:\n")[2].partition("\n\n")[0]
    for command in [*re.findall(r"^  (\w+)", listing, re.MULTILINE), "manual"]:
        tour.run(f"{command} --help")
    for line in "--version", "manual man", "manual bash":
        tour.run(line)


def plan_and_convert(tour: Tour) -> None:
    for options in ("", "--json", "--json --method detour", "--json --method bypass", "--json --lsp pinned",
                    "--lsp pinned", "--json --lsps lsps.csv", "--mesh", "--mesh 5M --threads 1 --effort 0.5",
                    "--json --protect-all", "--json --protect-all 50%", "--json --max-stretch 1.5",
                    "--json --dialect 00 --bero-class 250 --bero-limit 64", "--json --overlay overlay.json",
                    "--json --method detour --previous detours.json --min-gain 50",
                    "--json --method bypass --previous bypasses.json"):
        tour.run(f"plan {SAMPLE} {options}".strip())
    tour.run("plan triangle.json --verify")
    tour.run("plan - --json", stdin=TRIANGLE)
    for arguments in "network.json", "network.json --overlay overlay.json", "triangle.json --mesh 1G":
        tour.run(f"convert {arguments}")


def survey_failures(tour: Tour) -> None:
    for options in ("", "--json", "--json --method bypass", "--csv", "--top 2", "--fail link:B-C",
                    "--fail link:B-C --fail srlg:7 --json", "--fail node:D --json", "--fail link:D-Z --json",
                    "--require link", "--require node", "--require srlg", "--require bandwidth"):
        tour.run(f"failures {SAMPLE} {options}".strip())
    tour.run("failures triangle.json --require link")


def export(tour: Tour) -> None:
    for vendor in VENDORS:
        tour.run(f"export {SAMPLE} --vendor {vendor} --out {vendor} --json")
        tour.keep_files(f"{vendor}/*")
    for folder, options in (("change", "--previous byway-export.json --overlay fault.json"),
                            ("tuned", "--bypasses-only --reserve-bandwidth --loopback Lo9 --first-tunnel 7"),
                            ("subscribed", "--junos-to-router-id --junos-subscription")):
        tour.run(f"export {SAMPLE} --vendor junos --out {folder} {options}")
        tour.keep_files(f"{folder}/*")


def run_lab_and_decode(tour: Tour) -> None:
    figure = "lab draft02-figure --objective links"
    tour.run(f"lab {SAMPLE} --json")
    tour.run(f"{figure} --fail link:B-C --fail all --json --pcap lab.pcap")
    tour.keep_files("lab.pcap")
    tour.run(f"{figure} --fail node:B")
    tour.run(f"{figure} --method bypass --fail node:B --json")
    tour.run(f"{figure} --without bero:A --without brro:A --loss 10 --seed 3 --json")
    for feature in "node-id", "frr-switch", "fast-reroute:B":
        tour.run(f"{figure} --without {feature} --fail all --json")
    for order in "node-interface-label", "interface-label-node", "node-label-interface-label", "node-label":
        tour.run(f"{figure} --rro-order {order}")

    tour.write("pcep.bin", pcep.open_message() + pcep.request(7, "192.0.2.1", "192.0.2.9", pcep.attributes(8e6)))
    tour.write("bero.bin", struct.pack("!HBB BBBx4s", 20, 248, 1, 1, 16, 4, pcep.packed("10.255.0.1"))
               + pcep.hops(["10.255.0.6"]))
    for arguments in "lab.pcap --network draft02-figure", "pcep.bin", "bero.bin":
        tour.run(f"decode {arguments}")
        tour.run(f"decode {arguments} --json")


def make_mistakes(tour: Tour) -> None:
    for line in ("", "nonsense", "plan --nonsense", "plan missing.json", "plan broken.json", "convert broken.json",
                 "plan triangle.json --method nonsense", "plan triangle.json --lsp missing",
                 "plan triangle.json --previous missing.json", "plan triangle.json --mesh --lsps lsps.csv",
                 "failures triangle.json --fail link:missing", "export triangle.json --vendor junos",
                 "export triangle.json --vendor junos --out refused", "lab triangle.json --fail node:missing",
                 "lsr triangle.json --node missing", "decode 001", "serve --check --config missing.toml",
                 "serve --check --network broken.json", "demo broken.json"):
        tour.run(line)


def tour_commands(tour: Tour) -> None:
    for part in ask_for_help, plan_and_convert, survey_failures, export, run_lab_and_decode, make_mistakes:
        part(tour)
