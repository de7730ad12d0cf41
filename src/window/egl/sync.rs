//! Sync objects (EGL 1.5 §3.8.1). Making a fence finishes the drawing before it, so each is
//! signalled from birth, and is only a handle.

use super::context::EglContext;
use super::{Display, Error, Result};
use crate::context::Context;
use crate::enums::egl::*;
use crate::window::contexts::Handle;

impl Display {
    pub fn create_sync(&self, kind: i32, has_attributes: bool) -> Result<Handle> {
        // There is no OpenCL here, so no event's handle can be valid.
        Error::BadAttribute.unless(kind != EGL_SYNC_CL_EVENT)?;
        Error::BadParameter.unless(kind == EGL_SYNC_FENCE)?;
        Error::BadAttribute.unless(!has_attributes)?;
        let context = EglContext::current().filter(|context| context.display == self.handle);
        let finished = context.and_then(|context| context.with_context(Context::show_drawing).ok());
        finished.ok_or(Error::BadMatch)?;
        let handle = Handle::unique();
        self.syncs.lock().insert(handle);
        Ok(handle)
    }

    pub fn destroy_sync(&self, sync: Handle) -> Result {
        Error::BadParameter.unless(self.syncs.lock().remove(&sync))
    }

    /// `eglClientWaitSync`.
    pub fn await_sync(&self, sync: Handle) -> Result {
        Error::BadParameter.unless(self.syncs.lock().contains(&sync))
    }

    /// `eglWaitSync`.
    pub fn await_sync_in_context(&self, sync: Handle, flags: i32) -> Result {
        self.await_sync(sync)?;
        EglContext::current().ok_or(Error::BadMatch)?;
        Error::BadParameter.unless(flags == 0)
    }

    pub fn sync_attribute(&self, sync: Handle, name: i32) -> Result<i32> {
        self.await_sync(sync)?;
        match name {
            EGL_SYNC_TYPE => Ok(EGL_SYNC_FENCE),
            EGL_SYNC_STATUS => Ok(EGL_SIGNALED),
            EGL_SYNC_CONDITION => Ok(EGL_SYNC_PRIOR_COMMANDS_COMPLETE),
            _ => Err(Error::BadAttribute),
        }
    }
}
