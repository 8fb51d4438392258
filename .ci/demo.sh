# Functions for scripts that run the demo's server. Source it from the project's root.

export COUNTERFOIL_PASSPHRASE="demo passphrase"
readonly auditor=auditor@example.com
server_program=bin/counterfoil-server

# start_demo DIR FLAG... returns once the server is ready. What it printed is in DIR.output.
start_demo() {
	demo_dir=$1
	mkdir -p "$(dirname "$demo_dir")"
	: >"$demo_dir.output"
	"$server_program" demo --dir "$@" >"$demo_dir.output" &
	demo_server=$!
	until grep -q 'Ctrl+C' "$demo_dir.output"; do
		kill -0 "$demo_server" 2>/dev/null || exit 2
		sleep 0.2
	done
	manifest=$(cat "$demo_dir/demo.json")
}

stop_demo() {
	if kill "${demo_server:-}" 2>/dev/null; then wait "$demo_server"; fi
}

# member NAME [AFTER] prints the first such member of demo.json, after the given text.
member() {
	awk -F'"' -v name="$1" -v after="${2:-:}" 'index($0, after) { on = 1 } on && $2 == name { print $4; exit }' <<<"$manifest"
}

# as_auditor COMMAND... runs a sync with the flags and secrets of the first firm's auditor.
as_auditor() {
	COUNTERFOIL_PASSWORD=$(member password "$auditor") COUNTERFOIL_CODE=$("$server_program" demo-code --dir "$demo_dir" "$auditor") \
		"$@" --server "$(member url)" --firm "$(member slug)" --email "$auditor" --key "$(member key)"
}
