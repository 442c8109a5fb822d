// Puts the browser's time zone in a cookie, since no request header has it. It applies from the next request.
const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;

// biome-ignore lint/suspicious/noDocumentCookie: the Cookie Store API needs HTTPS.
document.cookie = `putlog_browser_zone=${encodeURIComponent(zone)}; path=/; max-age=31536000; samesite=lax`;
