//! Contexts that share objects, and buffers that are bound, resized and freed as soon as
//! `docs/osmesa.md` allows.

use crate::calls::{Script, make, programs, settle};
use crate::input::Input;
use crate::library::call;
use crate::osmesa::Shape;
use crate::trace;

const OSMESA_ROW_LENGTH: u32 = 0x10;
const OSMESA_Y_UP: u32 = 0x11;
/// A multiple of every system's page size.
const PAGE: usize = 1 << 16;

/// Memory that ends at a page which nobody may touch. So does all of it, once it is freed.
struct Memory {
    mapping: *mut u8,
    usable: usize,
}

impl Memory {
    /// Gives the address of the last `bytes`, too.
    fn new(bytes: usize) -> (Self, *mut u8) {
        let usable = bytes.next_multiple_of(PAGE);
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
        // SAFETY: a new mapping disturbs nothing.
        let mapping = unsafe { libc::mmap(std::ptr::null_mut(), usable + PAGE, 0, flags, -1, 0) };
        assert_ne!(mapping, libc::MAP_FAILED);
        let memory = Self {
            mapping: mapping.cast(),
            usable,
        };
        memory.allow(libc::PROT_READ | libc::PROT_WRITE);
        (memory, mapping.cast::<u8>().wrapping_add(usable - bytes))
    }

    fn allow(&self, access: i32) {
        // SAFETY: the mapping is ours.
        let failed = unsafe { libc::mprotect(self.mapping.cast(), self.usable, access) };
        assert_eq!(failed, 0);
    }
}

impl Drop for Memory {
    fn drop(&mut self) {
        // SAFETY: the mapping is ours.
        unsafe { libc::munmap(self.mapping.cast(), self.usable + PAGE) };
    }
}

struct Slot {
    /// It stays after the context is destroyed.
    handle: u64,
    shape: Shape,
    row_length: usize,
    /// The pixels that each row of the buffer has room for.
    row_room: usize,
    /// The buffer, unless it has been freed.
    buffer: Option<(Memory, *mut u8)>,
}

#[derive(Default)]
struct Host {
    slots: Vec<Slot>,
    current: Option<usize>,
    /// Kept mapped, so that no later buffer takes the address.
    freed: Vec<Memory>,
    binds: usize,
}

impl Host {
    fn free(&mut self, buffer: Option<(Memory, *mut u8)>) {
        if let Some((memory, address)) = buffer {
            trace!("free {address:?}");
            memory.allow(libc::PROT_NONE);
            self.freed.push(memory);
        }
    }

    fn create(&mut self, input: &mut Input) {
        let share = match self.slots.is_empty() || input.seldom(4) {
            true => 0,
            false => input.pick(&self.slots).handle,
        };
        let shape = Shape::choose(input);
        self.slots.push(Slot {
            handle: shape.create_context(share),
            shape,
            row_length: 0,
            row_room: 0,
            buffer: None,
        });
        self.bind(self.slots.len() - 1, input);
    }

    fn bind(&mut self, index: usize, input: &mut Input) {
        let slot = &mut self.slots[index];
        let (mut shape, mut old) = (slot.shape, None);
        if slot.buffer.is_none() || input.seldom(2) {
            let other = Shape::choose(input);
            if input.seldom(2) {
                shape.size = other.size;
            }
            // The type is chosen anew at each binding.
            if other.layout.0 == shape.layout.0 {
                shape.layout = other.layout;
            }
            let ([width, height], bytes) = (shape.size, shape.layout.2);
            slot.row_room = slot.row_length.max(width + input.below(3));
            old = slot
                .buffer
                .replace(Memory::new(slot.row_room * height * bytes));
            slot.shape = shape;
        }
        let (handle, address) = (slot.handle, slot.buffer.as_ref().unwrap().1);
        if input.seldom(4) {
            trace!("finish");
            settle();
            call!(glFinish());
            self.free(old.take());
        }
        trace!("bind {handle} to {address:?} as {shape:?}");
        let [width, height] = shape.size;
        // Only a context that was destroyed, or never made, is refused.
        if call!(OSMesaMakeCurrent(
            handle,
            address,
            shape.layout.1,
            width,
            height
        )) as u8
            == 1
        {
            self.binds += 1;
            let left = self.current.replace(index);
            if let Some(left) = left.filter(|&left| left != index && input.seldom(2)) {
                let buffer = self.slots[left].buffer.take();
                self.free(buffer);
            }
        }
        self.free(old);
    }

    fn destroy(&mut self, index: usize) {
        let buffer = self.slots[index].buffer.take();
        self.free(buffer);
        trace!("destroy {}", self.slots[index].handle);
        call!(OSMesaDestroyContext(self.slots[index].handle));
        self.current.take_if(|current| *current == index);
    }

    fn pixel_store(&mut self, input: &mut Input) {
        let Some(slot) = self.current.map(|index| &mut self.slots[index]) else {
            return;
        };
        slot.row_length = slot.row_room - input.below(slot.row_room + 1);
        let y_up = input.below(2);
        trace!("row length {}, y up {y_up}", slot.row_length);
        call!(OSMesaPixelStore(OSMESA_ROW_LENGTH, slot.row_length));
        call!(OSMesaPixelStore(OSMESA_Y_UP, y_up));
    }

    fn read_depths(&self, index: usize) {
        let (mut width, mut height, mut bytes) = (0_u32, 0_u32, 0_u32);
        let (handle, mut depths) = (self.slots[index].handle, std::ptr::null::<u8>());
        trace!("depth buffer of {handle}");
        let (size, depth) = ([&raw mut width, &raw mut height], &raw mut bytes);
        if call!(OSMesaGetDepthBuffer(
            handle,
            size[0],
            size[1],
            depth,
            &raw mut depths
        )) as u8
            == 1
        {
            // SAFETY: the library says so, and the sanitizer checks the copy.
            let all =
                unsafe { std::slice::from_raw_parts(depths, (width * height * bytes) as usize) };
            std::hint::black_box(all.to_vec());
        }
    }
}

pub fn run(bytes: &[u8]) -> bool {
    let (mut input, mut host, mut script) = (Input(bytes), Host::default(), Script::default());
    host.create(&mut input);
    if input.seldom(8) {
        programs::load();
    }
    while !input.is_empty() {
        let index = input.below(host.slots.len());
        match input.below(32) {
            0..22 => script.step(&mut input, &mut make),
            22..24 if host.slots.len() < 4 => host.create(&mut input),
            22..28 => host.bind(index, &mut input),
            28 => host.pixel_store(&mut input),
            29 => host.read_depths(index),
            30 => host.destroy(index),
            _ => {
                trace!("release");
                call!(OSMesaMakeCurrent(0, 0, 0, 0, 0));
                host.current = None;
                host.bind(index, &mut input);
            }
        }
    }
    (0..host.slots.len()).for_each(|index| host.destroy(index));
    host.binds > 1
}
