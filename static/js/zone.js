// Tells the server the browser's time zone, which no header does. It counts from the next request on.
const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;

// biome-ignore lint/suspicious/noDocumentCookie: the Cookie Store API needs HTTPS.
document.cookie = `putlog_browser_zone=${encodeURIComponent(zone)}; path=/; max-age=31536000; samesite=lax`;
