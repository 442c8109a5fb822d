import os
from urllib.parse import urlsplit

SECRET_KEY = "only for a benchmark on loopback"
DEBUG = False
USE_TZ = False
ALLOWED_HOSTS = ["127.0.0.1"]
ROOT_URLCONF = "shop_admin.urls"
STATIC_URL = "/static/"
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

BUILT_IN = ["admin", "auth", "contenttypes", "sessions", "messages"]
INSTALLED_APPS = [*(f"django.contrib.{name}" for name in BUILT_IN), "shop_admin"]
MIDDLEWARE = [
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
]
PROCESSORS = [
    "django.template.context_processors.request",
    "django.contrib.auth.context_processors.auth",
    "django.contrib.messages.context_processors.messages",
]
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "APP_DIRS": True,
        "OPTIONS": {"context_processors": PROCESSORS},
    }
]

URL = urlsplit(os.environ["SHOP_DATABASE"])
DATABASES = {
    "default": {
        "ENGINE": f"django.db.backends.{'postgresql' if URL.scheme else 'sqlite3'}",
        "NAME": URL.path[1:] if URL.scheme else URL.path,
        "USER": URL.username,
        "HOST": URL.hostname,
        "PORT": URL.port,
        "CONN_MAX_AGE": None,
    }
}
