from django.contrib import admin
from django.urls import path

from shop_admin.models import Customer, Order, Staff

admin.site.register([Customer, Staff], search_fields=["name"])
admin.site.register(
    Order,
    list_display=["id", "reference", "customer", "staff", "status", "ordered_at", "total", "gift", "note"],
    list_per_page=25,
    list_select_related=["customer", "staff"],
    autocomplete_fields=["customer", "staff"],
    search_fields=["reference", "status", "note"],
    ordering=["id"],
    show_full_result_count=False,
)

urlpatterns = [path("", admin.site.urls)]
