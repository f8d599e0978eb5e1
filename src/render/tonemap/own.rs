//! The pipelines that have a user's own operator in place of the built-in ones.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use crate::gpu::Pipeline;
use crate::own_shader::Compiled;
use crate::settings::Loaded;

pub struct OwnPipelines {
    compiled: Loaded<Compiled>,
    made: RefCell<HashMap<&'static str, Rc<Pipeline>>>,
}

impl OwnPipelines {
    pub fn new(compiled: Loaded<Compiled>) -> Self {
        Self { compiled, made: RefCell::default() }
    }

    pub fn in_place_of(&self, built_in: &Pipeline) -> Rc<Pipeline> {
        let make = || Rc::new(built_in.with_spirv(|shader| self.compiled.spirv(shader)));
        self.made.borrow_mut().entry(built_in.name()).or_insert_with(make).clone()
    }
}
