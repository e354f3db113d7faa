"""The settings' part of a tour: `serve --check` on each key by itself. It refuses a key that nothing reads."""
import json
import subprocess
from typing import Any

from compatibility.tour import Tour

TOKEN = "0123456789abcdef"
# A tuple lists a key's choices.
SETTINGS: dict[str, dict[str, Any]] = {
    "store": {"path": ("state.db", ":memory:"), "history_entries": 10, "history_age": "7d"},
    "network": {"file": "network.json", "lsps": "lsps.csv", "overlay": "overlay.json"},
    "http": {"listen": "127.0.0.1:0", "admin_token": TOKEN, "admin_token_file": "token", "read_token": TOKEN,
             "read_token_file": "token", "tls_certificate": "tls.pem", "tls_key": "tls.key",
             "tls_client_authorities": "tls.pem", "origins": ["https://byway.example.net"], "max_body_bytes": 2048,
             "max_upload_bytes": 2048, "max_connections": 10, "idle_time": ("500ms", "30s", "5m", "2h", 30)},
    "planning": {"method": ("detour", "bypass", "none"), "default_method": ("detour", "bypass", "none"),
                 "strategy": ("joint", "local", "brro"), "objective": ("links", "metric"), "max_stretch": 1.5,
                 "protect_all": 0.5, "effort": 0.5, "threads": 1, "min_gain": 0.2, "hold_time": "5s",
                 "reoptimise": False},
    "rsvp": {"dialect": ("02", "00"), "bero_class": 250, "brro_class": 251, "bero_limit": 512},
    "log": {"level": ("debug", "info", "warning", "error", "off"), "format": ("text", "json")},
    "bgp": {"listen": "127.0.0.1:0", "asn": 4200000000, "router_id": "192.0.2.1", "hold_time": "30s",
            "allow": ["127.0.0.0/8"], "password": "key", "password_file": "token", "connect_retry": "1s",
            "settle": "1s", "sync_quiet": "1s", "sweep_delay": "1s", "stale_time": "1m", "flap_hold": "1s",
            "longest_flap_hold": "1m", "flap_window": "1m", "forget_after": "1d"},
    "bgp.peers": {"address": "127.0.0.2", "asn": 65001, "connect": True, "source": "127.0.0.1", "password": "key",
                  "password_file": "token"},
    "pcep": {"listen": "127.0.0.1:0", "allow": ["127.0.0.0/8"], "keepalive": 10, "dead_timer": 200,
             "tls": ("off", "optional", "required"), "tls_certificate": "tls.pem", "tls_key": "tls.key",
             "tls_authorities": "tls.pem", "max_sessions": 10, "method": ("detour", "bypass"),
             "bypass_bandwidth": True, "enterprise": 9, "state_timeout": "1m", "session_gap": "1s", "lsp_gap": "1s",
             "answer_wait": "1s", "bypass_linger": "1s", "max_attempts": 2, "max_session_lsps": 10,
             "max_memory_mib": 10, "paused": True},
    "pcep.md5": {"peers": ["127.0.0.0/8"], "secret": "key", "secret_file": "token"},
    "feedback": {"fail_after": "1m", "settle": "1s", "avoid_for": "1m", "max_replans": 2, "max_returns": 2},
}
# Keys that begin so are valid only beside these others.
COMPANIONS = {"network.lsps": ["file"], "http.tls": ["tls_certificate", "tls_key"], "bgp.peers.": ["address"],
              "pcep.tls": ["tls_certificate", "tls_key", "tls_authorities"], "pcep.md5.peers": ["secret"],
              "pcep.md5.secret": ["peers"]}


def check_setting(tour: Tour, table: str, key: str, value: Any) -> None:
    values = {other: SETTINGS[table][other] for start, others in COMPANIONS.items() for other in others
              if f"{table}.{key}".startswith(start)} | {key: value}
    lines = [f"[[{table}]]" if "." in table else f"[{table}]", *(f"{name} = {json.dumps(values[name])}"
                                                                 for name in values)]
    tour.write("setting.toml", "\n".join(lines))
    needs_asn = table.startswith("bgp") and (table, key) != ("bgp", "asn")
    tour.run("serve --check --config setting.toml" + " --asn 65000" * needs_asn,
             cause=f"setting {table}.{key} = {json.dumps(value)}")


def tour_settings(tour: Tour) -> None:
    tour.write("token", TOKEN)
    subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes",
                    "-subj", "/CN=byway", "-keyout", "tls.key", "-out", "tls.pem"], cwd=tour.folder, check=True,
                   capture_output=True)
    for table, keys in SETTINGS.items():
        for key, values in keys.items():
            for value in values if isinstance(values, tuple) else [values]:
                check_setting(tour, table, key, value)
    check_setting(tour, "planning", "nonsense", 1)
