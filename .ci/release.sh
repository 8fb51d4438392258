# Functions for scripts that build what users install. Source it from the project's root.

umask 022
app_id=$(.ci/app ID)
stamp=$(.ci/app stamp)
readonly notices=THIRD-PARTY-NOTICES.txt

# build DIR PROGRAM [LINKER_FLAGS] builds for GOOS and GOARCH. Only the window needs C, so the others are static.
build() {
	local cgo=0 module=desktop
	case $2 in
	counterfoil-desktop) cgo=1 ;;
	counterfoil-server) module=server ;;
	esac
	echo "Building $2 for $(go env GOOS)/$(go env GOARCH)"
	CGO_ENABLED=$cgo go build -trimpath -ldflags "-s -w $stamp ${3:-}" -o "$1/" "./$module/cmd/$2"
}

# fill TEMPLATE [KEY=VALUE]... replaces each @KEY@ with the given value, or else with FyneApp.toml's.
fill() {
	local text key pair value pattern='@([A-Z][A-Za-z]*)@'
	text=$(cat "$1")
	while [[ $text =~ $pattern ]]; do
		key=${BASH_REMATCH[1]} value=
		for pair in "${@:2}"; do [[ $pair != "$key="* ]] || value=${pair#*=}; done
		[[ -n $value ]] || value=$(.ci/app "$key") || return
		text=${text%%"@$key@"*}$value${text#*"@$key@"}
	done
	printf '%s\n' "$text"
}

# add_menu_entry DIR PROGRAM puts the icon and the menu entry in DIR/share.
add_menu_entry() {
	mkdir -p "$1/share/applications" "$1/share/icons/hicolor/scalable/apps"
	fill desktop/packaging/menu-entry.desktop "Program=$2" >"$1/share/applications/$app_id.desktop"
	cp "$(.ci/app Icon)" "$1/share/icons/hicolor/scalable/apps/$app_id.svg"
}

# add_documents DIR PROGRAM... puts the manual and the programs' notices in DIR.
add_documents() {
	mkdir -p "$1"
	cp -R README.md CONTRIBUTING.md docs "$1"
	.ci/notices "${@:2}" >"$1/$notices"
}
