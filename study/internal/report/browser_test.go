//go:build browser && unix

package report

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// browser drives one tab of Chromium by the DevTools protocol, over pipes.
type browser struct {
	t        *testing.T
	commands *os.File
	replies  *bufio.Reader
	id       int
	session  string
	loaded   bool
	requests int
}

type reply struct {
	TargetID, SessionID string
	Data                []byte
	Result              struct{ Value json.RawMessage }
}

func startBrowser(t *testing.T) *browser {
	args := strings.Fields("--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync --remote-debugging-pipe")
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox")
	}
	theirInput, commands, err := os.Pipe()
	require.NoError(t, err)
	replies, theirOutput, err := os.Pipe()
	require.NoError(t, err)
	ctx, cancel := context.WithTimeout(context.Background(), 3*time.Minute)
	chromium := exec.CommandContext(ctx, "chromium", append(args, "--user-data-dir="+t.TempDir())...)
	chromium.ExtraFiles = []*os.File{theirInput, theirOutput}
	require.NoError(t, chromium.Start())
	theirInput.Close()
	theirOutput.Close()
	t.Cleanup(func() {
		fmt.Fprint(commands, `{"id":0,"method":"Browser.close"}`+"\x00")
		assert.NoError(t, chromium.Wait())
		cancel()
	})
	b := &browser{t: t, commands: commands, replies: bufio.NewReader(replies)}
	tab := b.call("Target.createTarget", `{"url":"about:blank"}`).TargetID
	b.session = b.call("Target.attachToTarget", fmt.Sprintf(`{"targetId":%q,"flatten":true}`, tab)).SessionID
	b.call("Page.enable", "{}")
	b.call("Network.enable", "{}")
	return b
}

func (b *browser) call(method, params string) reply {
	b.id++
	fmt.Fprintf(b.commands, `{"id":%d,"sessionId":%q,"method":%q,"params":%s}`+"\x00", b.id, b.session, method, params)
	for {
		if id, result := b.next(); id == b.id {
			return result
		}
	}
}

func (b *browser) next() (id int, result reply) {
	text, err := b.replies.ReadBytes(0)
	require.NoError(b.t, err)
	var message struct {
		ID     int
		Method string
		Result reply
		Error  struct{ Message string }
	}
	require.NoError(b.t, json.Unmarshal(text[:len(text)-1], &message))
	require.Empty(b.t, message.Error.Message)
	b.loaded = b.loaded || message.Method == "Page.loadEventFired"
	if message.Method == "Network.requestWillBeSent" {
		b.requests++
	}
	return message.ID, message.Result
}

func (b *browser) open(path string) {
	b.loaded, b.requests = false, 0
	b.call("Page.navigate", fmt.Sprintf(`{"url":%q}`, "file://"+path))
	for !b.loaded {
		b.next()
	}
}

const inspect = `(all => ({
	verdict: all('#verdict h2')[0].innerText,
	styled: getComputedStyle(all('#verdict')[0]).borderLeftStyle == 'solid',
	charts: all('figure > svg').filter(s => s.getBoundingClientRect().width > 280 && s.getBBox().height > 30).length,
	foreign: all('script, img, iframe, link, a').length,
	overflow: [document.documentElement, ...all('.table')].filter(e => e.scrollWidth > e.clientWidth).length,
}))(selector => [...document.querySelectorAll(selector)])`

// With -artifacts, the pages, screenshots and prints are kept to look at.
func TestInBrowser(t *testing.T) {
	b := startBrowser(t)
	save := func(name string, content []byte) string {
		path := filepath.Join(t.ArtifactDir(), name)
		require.NoError(t, os.WriteFile(path, content, 0o600))
		return path
	}
	for _, e := range examples(t) {
		b.open(save(e.name+".html", []byte(e.page)))
		for _, width := range []int{360, 1300} {
			name := fmt.Sprintf("%s-%d", e.name, width)
			b.call("Emulation.setDeviceMetricsOverride", fmt.Sprintf(`{"width":%d,"height":900,"deviceScaleFactor":1,"mobile":false}`, width))
			var seen struct {
				Verdict                   string
				Styled                    bool
				Charts, Foreign, Overflow int
			}
			require.NoError(t, json.Unmarshal(b.call("Runtime.evaluate", fmt.Sprintf(`{"expression":%q,"returnByValue":true}`, inspect)).Result.Value, &seen))
			assert.Contains(t, seen.Verdict, e.verdict, name)
			assert.True(t, seen.Styled, "%s: the policy must let the style through", name)
			assert.Equal(t, e.charts, seen.Charts, name)
			assert.Zero(t, seen.Foreign, "%s: injected elements", name)
			assert.Zero(t, seen.Overflow, "%s: elements that scroll sideways", name)
			save(name+".png", b.call("Page.captureScreenshot", `{"captureBeyondViewport":true}`).Data)
		}
		pdf := b.call("Page.printToPDF", "{}").Data
		assert.True(t, strings.HasPrefix(string(pdf), "%PDF-"), e.name)
		save(e.name+".pdf", pdf)
		assert.Equal(t, 1, b.requests, "%s: only the page itself is fetched", e.name)
	}
}
