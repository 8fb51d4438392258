package portal_test

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

// A firefox is the real browser, driven by WebDriver commands over its own Marionette protocol.
type firefox struct {
	t       *testing.T
	conn    net.Conn
	replies *bufio.Reader
}

// firefoxSettings have it choose its own port, and look up no name, so that it reaches only the test's server.
const firefoxSettings = `user_pref("marionette.port", 0);
user_pref("network.dns.disabled", true);
user_pref("network.trr.mode", 5);
user_pref("network.proxy.type", 0);
user_pref("network.connectivity-service.enabled", false);
user_pref("network.captive-portal-service.enabled", false);
`

func newFirefox(t *testing.T) *firefox {
	path, err := exec.LookPath("firefox-esr")
	if err != nil {
		path, err = exec.LookPath("firefox")
	}
	if err != nil {
		t.Skip("Firefox is not on the PATH: install it with .ci/setup browser")
	}
	profile := t.TempDir()
	check(t, os.WriteFile(filepath.Join(profile, "user.js"), []byte(firefoxSettings), 0o600))
	command := exec.Command(path, "--headless", "--marionette", "--no-remote", "--profile", profile)
	command.Env = append(os.Environ(), "HOME="+profile)
	output, err := command.StdoutPipe()
	check(t, err)
	check(t, command.Start())
	stuck := time.AfterFunc(8*time.Minute, func() { _ = command.Process.Kill() })
	f := &firefox{t: t}
	t.Cleanup(func() {
		defer stuck.Stop()
		if f.conn == nil {
			_ = command.Process.Kill()
		} else {
			f.call("Marionette:Quit", `{}`)
			f.conn.Close()
		}
		_ = command.Wait()
	})
	for lines := bufio.NewScanner(output); f.conn == nil; {
		if !lines.Scan() {
			t.Fatal("Firefox stopped before it was listening")
		}
		if _, port, found := strings.Cut(lines.Text(), "Listening on port "); found {
			f.conn, err = net.Dial("tcp", "127.0.0.1:"+port)
			check(t, err)
		}
	}
	go io.Copy(io.Discard, output) //nolint:errcheck // It ends with the browser.
	f.replies = bufio.NewReader(f.conn)
	f.read() // Its greeting.
	f.call("WebDriver:NewSession", `{"acceptInsecureCerts":true,"timeouts":{"implicit":60000}}`)
	return f
}

func (f *firefox) read() []byte {
	var length int
	_, err := fmt.Fscanf(f.replies, "%d:", &length)
	check(f.t, err)
	message := make([]byte, length)
	_, err = io.ReadFull(f.replies, message)
	check(f.t, err)
	return message
}

func (f *firefox) call(command, format string, args ...any) jsontext.Value {
	f.t.Helper()
	message := fmt.Sprintf(`[0,1,%q,%s]`, command, fmt.Sprintf(format, args...))
	_, err := fmt.Fprintf(f.conn, "%d:%s", len(message), message)
	check(f.t, err)
	var reply [4]jsontext.Value
	check(f.t, json.Unmarshal(f.read(), &reply))
	if failure := reply[2]; string(failure) != "null" {
		f.t.Fatalf("%s: %s", message, failure)
	}
	return reply[3]
}

// find waits for an element, and returns its id.
func (f *firefox) find(format, words string) string {
	f.t.Helper()
	var found struct {
		Value map[string]string `json:"value"`
	}
	check(f.t, json.Unmarshal(f.call("WebDriver:FindElement", `{"using":"xpath","value":%q}`, fmt.Sprintf(format, words)), &found))
	return found.Value["element-6066-11e4-a52e-4f735466cecf"]
}

func (f *firefox) open(url string) { f.call("WebDriver:Navigate", `{"url":%q}`, url) }

func (f *firefox) shows(words string) {
	f.t.Helper()
	f.find(`//main[contains(., "%s")]`, words)
}

// fill types into controls, taking labels and keys in turn.
func (f *firefox) fill(pairs ...string) {
	f.t.Helper()
	for i := 0; i < len(pairs); i += 2 {
		control := f.find(`//*[@id = //label[starts-with(., "%s")]/@for]`, pairs[i])
		f.call("WebDriver:ElementSendKeys", `{"id":%q,"text":%q}`, control, pairs[i+1])
	}
}

func (f *firefox) press(words string) {
	f.t.Helper()
	f.call("WebDriver:ElementClick", `{"id":%q}`, f.find(`(//button | //a)[. = "%s"]`, words))
}
