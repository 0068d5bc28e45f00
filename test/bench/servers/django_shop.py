"""Django admin on the benchmark's tables. Run alone, it makes its own tables and prints the key of a new session."""
import os
from urllib.parse import unquote, urlparse

import django
from django.conf import settings

address = urlparse(os.environ["DATABASE_URL"])
settings.configure(
    SECRET_KEY=os.environ["TOKEN"],
    ALLOWED_HOSTS=["127.0.0.1"],
    ROOT_URLCONF=__name__,
    STATIC_URL="/static/",
    DEFAULT_AUTO_FIELD="django.db.models.AutoField",
    INSTALLED_APPS=[f"django.contrib.{name}" for name in ("admin", "auth", "contenttypes", "sessions", "messages")],
    MIDDLEWARE=[
        "django.contrib.sessions.middleware.SessionMiddleware",
        "django.middleware.csrf.CsrfViewMiddleware",
        "django.contrib.auth.middleware.AuthenticationMiddleware",
        "django.contrib.messages.middleware.MessageMiddleware",
    ],
    TEMPLATES=[{
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "APP_DIRS": True,
        "OPTIONS": {"context_processors": [
            "django.template.context_processors.request",
            "django.contrib.auth.context_processors.auth",
            "django.contrib.messages.context_processors.messages",
        ]},
    }],
    DATABASES={"default": {
        "ENGINE": "django.db.backends.mysql",
        "NAME": address.path[1:],
        "USER": address.username,
        "PASSWORD": unquote(address.password or ""),
        "HOST": address.hostname,
        "PORT": address.port,
        "CONN_MAX_AGE": None,
    }},
)
django.setup()

from django.contrib import admin
from django.core.wsgi import get_wsgi_application
from django.db import models
from django.urls import path


class Customer(models.Model):
    name = models.CharField(max_length=60)

    class Meta:
        app_label, db_table, managed = "auth", "customers", False

    def __str__(self):
        return self.name


class Order(models.Model):
    customer = models.ForeignKey(Customer, models.PROTECT)
    status = models.CharField(max_length=12, choices=[(name, name) for name in ("new", "paid", "shipped", "cancelled")])
    total = models.DecimalField(max_digits=10, decimal_places=2)
    created_at = models.DateTimeField()
    note = models.CharField(max_length=200)

    class Meta:
        app_label, db_table, managed = "auth", "orders", False


admin.site.register(Customer)
admin.site.register(
    Order,
    list_display=["id", "customer", "status", "total", "created_at", "note"],
    list_filter=["status"],
    list_per_page=25,
    ordering=["-id"],
    raw_id_fields=["customer"],
    show_full_result_count=False,
)
urlpatterns = [path("admin/", admin.site.urls)]
application = get_wsgi_application()

if __name__ == "__main__":
    from django.contrib.auth.models import User
    from django.core.management import call_command
    from django.test import Client

    call_command("migrate", verbosity=0)
    client = Client()
    client.force_login(User.objects.create_superuser("admin"))
    print(client.cookies["sessionid"].value)
