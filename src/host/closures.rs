//! The [`Builder`] methods that add hooks and action handlers as async closures.
//!
//! Each method puts two bounds on its closure. `SendAsyncFn` explains why.

use crate::access::{ClosureHook, SendAsyncFn};
use crate::config::Permission;
use crate::{Answer, Builder, Context, Handler, HookError, Record, Run};

impl Builder {
    /// Adds an async closure as a scaffold's [`before_create`](crate::Hooks::before_create) hook.
    ///
    /// ```
    /// # fn refine(builder: putlog::Builder) -> putlog::Builder {
    /// builder.before_create("orders", async |context, order| {
    ///     order.set("taken_by", context.user().name())
    /// })
    /// # }
    /// ```
    ///
    /// Each hook that runs around a write has a method like this one. Closures and
    /// [`Hooks`](crate::Hooks) can be mixed, and run in the order that they were added.
    ///
    /// To use your app's state in a closure, write `async move`. What it captures is cloned for each
    /// call, so capture things that are cheap to clone, such as a pool or an `Arc`.
    pub fn before_create<F>(self, scaffold: &str, hook: F) -> Self
    where
        F: AsyncFn(&mut Context<'_>, &mut Record) -> Result<(), HookError>,
        F: for<'a, 'c, 'r> SendAsyncFn<(&'a mut Context<'c>, &'r mut Record), ()>,
    {
        let hook = ClosureHook::BeforeCreate(Box::new(move |context, record| {
            Box::pin(hook.call_clone((context, record)))
        }));
        self.add_closure_hook(scaffold, hook)
    }

    /// Adds an async closure as a scaffold's [`before_update`](crate::Hooks::before_update) hook.
    ///
    /// ```
    /// # use putlog::{HookError, Sql, config::Permission};
    /// # fn refine(builder: putlog::Builder) -> putlog::Builder {
    /// builder.before_update("orders", async |context, order| {
    ///     order.set("changed_by", context.user().name())
    /// })
    /// # }
    /// ```
    pub fn before_update<F>(self, scaffold: &str, hook: F) -> Self
    where
        F: AsyncFn(&mut Context<'_>, &mut Record) -> Result<(), HookError>,
        F: for<'a, 'c, 'r> SendAsyncFn<(&'a mut Context<'c>, &'r mut Record), ()>,
    {
        let hook = ClosureHook::BeforeUpdate(Box::new(move |context, record| {
            Box::pin(hook.call_clone((context, record)))
        }));
        self.add_closure_hook(scaffold, hook)
    }

    /// Adds an async closure as a scaffold's [`new_record`](crate::Hooks::new_record) hook.
    ///
    /// ```
    /// # use putlog::{HookError, Sql, config::Permission};
    /// # fn refine(builder: putlog::Builder) -> putlog::Builder {
    /// builder.on_new_record("orders", async |_, order| order.set("quantity", 1))
    /// # }
    /// ```
    pub fn on_new_record<F>(self, scaffold: &str, hook: F) -> Self
    where
        F: AsyncFn(&mut Context<'_>, &mut Record) -> Result<(), HookError>,
        F: for<'a, 'c, 'r> SendAsyncFn<(&'a mut Context<'c>, &'r mut Record), ()>,
    {
        let hook = ClosureHook::NewRecord(Box::new(move |context, record| {
            Box::pin(hook.call_clone((context, record)))
        }));
        self.add_closure_hook(scaffold, hook)
    }

    /// Adds an async closure as a scaffold's [`permit`](crate::Hooks::permit) hook.
    ///
    /// ```
    /// # use putlog::{HookError, Sql, config::Permission};
    /// # fn refine(builder: putlog::Builder) -> putlog::Builder {
    /// builder.on_permit("orders", async |_, permission, order| {
    ///     if permission == Permission::Delete && order.get_as::<bool>("is_paid")? {
    ///         return Err(HookError::reject("A paid order cannot be deleted."));
    ///     }
    ///     Ok(())
    /// })
    /// # }
    /// ```
    pub fn on_permit<F>(self, scaffold: &str, hook: F) -> Self
    where
        F: AsyncFn(&mut Context<'_>, Permission, &Record) -> Result<(), HookError>,
        F: for<'a, 'c, 'r> SendAsyncFn<(&'a mut Context<'c>, Permission, &'r Record), ()>,
    {
        let hook = ClosureHook::Permit(Box::new(move |context, change, record| {
            Box::pin(hook.call_clone((context, change, record)))
        }));
        self.add_closure_hook(scaffold, hook)
    }

    /// Adds an async closure as a scaffold's [`validate`](crate::Hooks::validate) hook.
    ///
    /// ```
    /// # use putlog::{HookError, Sql, config::Permission};
    /// # fn refine(builder: putlog::Builder) -> putlog::Builder {
    /// builder.on_validate("orders", async |_, order| {
    ///     if order.get_as::<i64>("quantity")? > 100 {
    ///         return Err(HookError::at("quantity", "Ask a manager first."));
    ///     }
    ///     Ok(())
    /// })
    /// # }
    /// ```
    pub fn on_validate<F>(self, scaffold: &str, hook: F) -> Self
    where
        F: AsyncFn(&mut Context<'_>, &Record) -> Result<(), HookError>,
        F: for<'a, 'c, 'r> SendAsyncFn<(&'a mut Context<'c>, &'r Record), ()>,
    {
        let hook = ClosureHook::Validate(Box::new(move |context, record| {
            Box::pin(hook.call_clone((context, record)))
        }));
        self.add_closure_hook(scaffold, hook)
    }

    /// Adds an async closure as a scaffold's [`after_create`](crate::Hooks::after_create) hook.
    ///
    /// ```
    /// # use putlog::{HookError, Sql, config::Permission};
    /// # fn refine(builder: putlog::Builder) -> putlog::Builder {
    /// builder.after_create("orders", async |context, order| {
    ///     let insert = Sql::new("INSERT INTO parcels (order_id) VALUES (:id)");
    ///     context.run(insert.bind("id", order.get_as::<i64>("id")?)).await?;
    ///     Ok(())
    /// })
    /// # }
    /// ```
    pub fn after_create<F>(self, scaffold: &str, hook: F) -> Self
    where
        F: AsyncFn(&mut Context<'_>, &Record) -> Result<(), HookError>,
        F: for<'a, 'c, 'r> SendAsyncFn<(&'a mut Context<'c>, &'r Record), ()>,
    {
        let hook = ClosureHook::AfterCreate(Box::new(move |context, record| {
            Box::pin(hook.call_clone((context, record)))
        }));
        self.add_closure_hook(scaffold, hook)
    }

    /// Adds an async closure as a scaffold's [`after_update`](crate::Hooks::after_update) hook.
    ///
    /// ```
    /// # use putlog::{HookError, Sql, config::Permission};
    /// # fn refine(builder: putlog::Builder) -> putlog::Builder {
    /// builder.after_update("prices", async |context, _| {
    ///     context.run("DELETE FROM cached_quotes").await?;
    ///     Ok(())
    /// })
    /// # }
    /// ```
    pub fn after_update<F>(self, scaffold: &str, hook: F) -> Self
    where
        F: AsyncFn(&mut Context<'_>, &Record) -> Result<(), HookError>,
        F: for<'a, 'c, 'r> SendAsyncFn<(&'a mut Context<'c>, &'r Record), ()>,
    {
        let hook = ClosureHook::AfterUpdate(Box::new(move |context, record| {
            Box::pin(hook.call_clone((context, record)))
        }));
        self.add_closure_hook(scaffold, hook)
    }

    /// Adds an async closure as a scaffold's [`before_destroy`](crate::Hooks::before_destroy) hook.
    ///
    /// ```
    /// # use putlog::{HookError, Sql, config::Permission};
    /// # fn refine(builder: putlog::Builder) -> putlog::Builder {
    /// builder.before_destroy("orders", async |context, order| {
    ///     let delete = Sql::new("DELETE FROM parcels WHERE order_id = :id");
    ///     context.run(delete.bind("id", order.get_as::<i64>("id")?)).await?;
    ///     Ok(())
    /// })
    /// # }
    /// ```
    pub fn before_destroy<F>(self, scaffold: &str, hook: F) -> Self
    where
        F: AsyncFn(&mut Context<'_>, &Record) -> Result<(), HookError>,
        F: for<'a, 'c, 'r> SendAsyncFn<(&'a mut Context<'c>, &'r Record), ()>,
    {
        let hook = ClosureHook::BeforeDestroy(Box::new(move |context, record| {
            Box::pin(hook.call_clone((context, record)))
        }));
        self.add_closure_hook(scaffold, hook)
    }

    /// Adds an async closure as a scaffold's [`after_destroy`](crate::Hooks::after_destroy) hook.
    ///
    /// ```
    /// # use putlog::{HookError, Sql, config::Permission};
    /// # fn refine(builder: putlog::Builder) -> putlog::Builder {
    /// builder.after_destroy("orders", async |context, _| {
    ///     context.run("UPDATE totals SET cancelled = cancelled + 1").await?;
    ///     Ok(())
    /// })
    /// # }
    /// ```
    pub fn after_destroy<F>(self, scaffold: &str, hook: F) -> Self
    where
        F: AsyncFn(&mut Context<'_>, &Record) -> Result<(), HookError>,
        F: for<'a, 'c, 'r> SendAsyncFn<(&'a mut Context<'c>, &'r Record), ()>,
    {
        let hook = ClosureHook::AfterDestroy(Box::new(move |context, record| {
            Box::pin(hook.call_clone((context, record)))
        }));
        self.add_closure_hook(scaffold, hook)
    }

    /// Adds an async closure as a scaffold's [`after_commit`](crate::Hooks::after_commit) hook.
    ///
    /// ```
    /// # use putlog::{HookError, Sql, config::Permission};
    /// # fn refine(builder: putlog::Builder) -> putlog::Builder {
    /// # let (mailer, _) = std::sync::mpsc::channel::<i64>();
    /// builder.after_commit("orders", async move |_, change, order| {
    ///     if change == Permission::Create {
    ///         mailer.send(order.get_as("id")?)?;
    ///     }
    ///     Ok(())
    /// })
    /// # }
    /// ```
    pub fn after_commit<F>(self, scaffold: &str, hook: F) -> Self
    where
        F: AsyncFn(&mut Context<'_>, Permission, &Record) -> Result<(), HookError>,
        F: for<'a, 'c, 'r> SendAsyncFn<(&'a mut Context<'c>, Permission, &'r Record), ()>,
    {
        let hook = ClosureHook::AfterCommit(Box::new(move |context, change, record| {
            Box::pin(hook.call_clone((context, change, record)))
        }));
        self.add_closure_hook(scaffold, hook)
    }

    /// Sets the code that an action link runs, as an async closure. It is [`Builder::action`]
    /// without the need for a [`Handler`] type.
    ///
    /// ```
    /// # fn refine(builder: putlog::Builder) -> putlog::Builder {
    /// builder.action_fn("invoices", "pay", async |run| {
    ///     let mut invoice = run.record().await?;
    ///     invoice.set("status", "paid")?;
    ///     run.save(&invoice).await?;
    ///     Ok(putlog::Answer::done().message("Marked as paid."))
    /// })
    /// # }
    /// ```
    ///
    /// As with [`Builder::before_create`], what the closure captures is cloned for each call.
    pub fn action_fn<F>(self, scaffold: &str, link: &str, handler: F) -> Self
    where
        F: AsyncFn(&mut Run<'_, '_>) -> Result<Answer, HookError>,
        F: for<'r, 'a, 'u> SendAsyncFn<(&'r mut Run<'a, 'u>,), Answer>,
    {
        self.action(scaffold, link, ClosureHandler(handler))
    }

    fn add_closure_hook(mut self, scaffold: &str, hook: ClosureHook) -> Self {
        self.config.extensions.add_hooks(scaffold, hook);
        self
    }
}

/// Makes a [`Handler`] of a closure.
struct ClosureHandler<F>(F);

impl<F> Handler for ClosureHandler<F>
where
    F: for<'r, 'a, 'u> SendAsyncFn<(&'r mut Run<'a, 'u>,), Answer>,
{
    fn run(&self, run: &mut Run<'_, '_>) -> impl Future<Output = Result<Answer, HookError>> + Send {
        self.0.call_clone((run,))
    }
}
