"""Makes Django's own tables and an admin, and prints the admin's cookie."""

import django
from django.contrib.auth import get_user_model
from django.core.management import call_command
from django.test import Client

django.setup()
call_command("migrate", verbosity=0)
client = Client()
client.force_login(get_user_model().objects.create_superuser("bench"))
print(f"sessionid={client.cookies['sessionid'].value}")
