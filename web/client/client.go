// Package client talks to a Wardrop server as one browser or program would. The
// tests and the load benchmark use it.
package client

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/cookiejar"
)

// API is the path that every route of the JSON API starts with.
const API = "/api/v1"

// Client has its own cookies and connections.
type Client struct {
	// URL is the server's, such as http://127.0.0.1:8080.
	URL string
	// Header is sent with every request. Its Host, if any, replaces the URL's.
	Header http.Header
	HTTP   *http.Client
}

// New returns a client that uses no proxy.
func New(url string) *Client {
	jar, _ := cookiejar.New(nil) // it cannot fail
	return &Client{URL: url, Header: http.Header{}, HTTP: &http.Client{Jar: jar, Transport: &http.Transport{}}}
}

// Raw is a request's body that is sent as it is, and not as JSON.
type Raw struct {
	ContentType string
	Content     io.Reader
}

// Reply is a whole response.
type Reply struct {
	Status int
	Header http.Header
	Body   []byte
	// Path is where the request ended up, after any redirect.
	Path string
}

// Send makes a request. body is nil, a [Raw], or a value to send as JSON.
func (c *Client) Send(ctx context.Context, method, path string, body any) (*Reply, error) {
	raw, isRaw := body.(Raw)
	if body != nil && !isRaw {
		data, err := json.Marshal(body)
		if err != nil {
			return nil, err
		}
		raw = Raw{"application/json", bytes.NewReader(data)}
	}
	request, err := http.NewRequestWithContext(ctx, method, c.URL+path, raw.Content)
	if err != nil {
		return nil, err
	}
	request.Header, request.Host = c.Header.Clone(), c.Header.Get("Host")
	if body != nil {
		request.Header.Set("Content-Type", raw.ContentType)
	}
	response, err := c.HTTP.Do(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	data, err := io.ReadAll(response.Body)
	return &Reply{response.StatusCode, response.Header, data, response.Request.URL.Path}, err
}

// Call is [Client.Send], with any refusal as an error and the reply's JSON in out, which may be nil.
func (c *Client) Call(ctx context.Context, method, path string, body, out any) error {
	reply, err := c.Send(ctx, method, path, body)
	switch {
	case err != nil:
		return err
	case reply.Status >= http.StatusBadRequest:
		return fmt.Errorf("%s %s: %d %.500s", method, path, reply.Status, reply.Body)
	case out == nil:
		return nil
	}
	return json.Unmarshal(reply.Body, out)
}
