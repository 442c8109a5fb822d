from django.db import models


class Named(models.Model):
    name = models.CharField(max_length=80)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return str(self.name)


class Customer(Named):
    class Meta:
        db_table = "customers"
        managed = False


class Staff(Named):
    class Meta:
        db_table = "staff"
        managed = False


class Order(models.Model):
    reference = models.CharField(max_length=20)
    customer = models.ForeignKey(Customer, models.PROTECT)
    staff = models.ForeignKey(Staff, models.PROTECT, null=True)
    status = models.CharField(max_length=12)
    ordered_at = models.DateTimeField()
    total = models.DecimalField(max_digits=12, decimal_places=2)
    gift = models.BooleanField()
    note = models.TextField(null=True)

    class Meta:
        db_table = "orders"
        managed = False
