"use client"

import { useEffect, useId, useRef, useState, useSyncExternalStore } from "react"
import {
  isAccepted,
  onFirstClick,
  parseSize,
  type TriggerProps,
  useBlockText,
  useModal,
  useUploadContext,
  useUploadPicker,
  useUploadText,
} from "@/components/upload"
import { buttonVariants } from "@/components/upload/button-variants"
import { cn } from "@/components/upload/cn"
import { FileField } from "@/components/upload/file-field"
import { CameraIcon, MicrophoneIcon, SwitchCameraIcon, VideoIcon } from "@/components/upload/icons"
import { shapes } from "@/components/upload/shapes"

// The first format that the browser can make and the provider accepts is used.
const MODES = {
  photo: {
    label: "takePhoto",
    Icon: CameraIcon,
    formats: "image/jpeg:jpg image/png:png image/webp:webp",
  },
  audio: {
    label: "recordAudio",
    Icon: MicrophoneIcon,
    formats: "audio/webm:webm audio/mp4:m4a audio/ogg:ogg",
  },
  video: { label: "recordVideo", Icon: VideoIcon, formats: "video/webm:webm video/mp4:mp4" },
} as const

type Mode = keyof typeof MODES
type Facing = "user" | "environment"
type Problem = "deviceRefused" | "deviceMissing" | "deviceInsecure"
/** What was captured, until it is added. `isFull` says that the size limit ended it. */
type Take = { file: File; isFull?: boolean }
type State = { isOpen: boolean; round: number; take?: Take }

const discarded = ({ round }: State) => ({ isOpen: false, round: round + 1 })

export interface UploadCameraProps extends Omit<TriggerProps, "directory" | "render" | "capture"> {
  /** Default: `photo`. */
  mode?: Mode
  /** The camera to start with, where there are two. Default: `environment`. */
  facing?: Facing
}

/** A button that takes a photo or a recording, shows it, and adds it to the provider. */
export function UploadCamera({
  mode = "photo",
  facing = "environment",
  ...rest
}: UploadCameraProps) {
  const { name, required, sendEmpty, fieldNames, form, disabled, ...others } = rest
  const { variant, size, className, children, onClick, ...props } = others
  const { messages } = useBlockText()
  const { uploader } = useUploadContext()
  const picker = useUploadPicker(null, disabled)
  const { buttonRef, inputRef } = picker
  // The take is held out here, so that Escape loses no recording. A new `round` discards it.
  const [{ isOpen, round, take }, setState] = useState<State>({ isOpen: false, round: 0 })
  const setIsOpen = (isOpen: boolean) => setState((now) => ({ ...now, isOpen }))
  const setTake = (take?: Take) => setState((now) => (now.round === round ? { ...now, take } : now))
  const { label, Icon } = MODES[mode]

  // A reset, a sign-out and leaving the page all discard it.
  useEffect(() => {
    const stop = uploader.subscribe((_, events) => {
      if (events.some(({ type }) => type === "reset")) setState(discarded)
    })
    return () => {
      stop()
      setState(discarded)
    }
  }, [uploader])

  return (
    <>
      <button
        ref={buttonRef}
        type="button"
        data-slot="upload-camera-trigger"
        aria-haspopup="dialog"
        disabled={picker.disabled}
        className={cn(buttonVariants({ variant, size }), className)}
        onClick={(event) => {
          onClick?.(event)
          setIsOpen(!event.defaultPrevented)
        }}
        {...props}
      >
        {children ?? (
          <>
            <Icon aria-hidden className="size-4" />
            <span className={cn(size === "icon" && "sr-only")}>{messages[label]}</span>
          </>
        )}
      </button>
      <FileField {...{ picker, name, required, sendEmpty, fieldNames, form }} />
      {isOpen && (
        <Studio
          {...{ mode, facing, take, setTake }}
          putAside={() => setIsOpen(false)}
          close={() => setState(discarded)}
          chooseFile={() => inputRef.current?.click()}
        />
      )}
    </>
  )
}

function watchVisibility(onChange: () => void) {
  document.addEventListener("visibilitychange", onChange)
  return () => document.removeEventListener("visibilitychange", onChange)
}

/** Holds the device only while it is wanted and the page is in view. */
function useDevice(mode: Mode, facing: Facing, isWanted: boolean) {
  const isOn = useSyncExternalStore(watchVisibility, () => !document.hidden) && isWanted
  const [device, setDevice] = useState<{
    stream?: MediaStream
    canSwitch?: boolean
    problem?: Problem
  }>({})

  useEffect(() => {
    if (!isOn) return
    let isReleased = false
    let stream: MediaStream | undefined
    const release = () => stream?.getTracks().forEach((track) => void track.stop())
    async function open() {
      // A browser gives the size nearest to this, and without it only 640 by 480.
      const video = { facingMode: facing, width: mode === "photo" ? 3840 : 1280 }
      const wanted = { audio: mode !== "photo", video: mode !== "audio" && video }
      stream = await navigator.mediaDevices.getUserMedia(wanted)
      // The person may have answered the browser's question after closing the dialog.
      if (isReleased) return release()
      stream
        .getTracks()[0]
        ?.addEventListener("ended", () => setDevice({ problem: "deviceMissing" }))
      const cameras = (await navigator.mediaDevices.enumerateDevices()).filter(
        ({ kind }) => kind === "videoinput",
      )
      if (!isReleased) setDevice({ stream, canSwitch: mode !== "audio" && cameras.length > 1 })
    }
    open().catch(({ name }: Error) => {
      release()
      const problem = name === "NotAllowedError" ? "deviceRefused" : "deviceMissing"
      if (!isReleased) setDevice({ problem: isSecureContext ? problem : "deviceInsecure" })
    })
    return () => {
      isReleased = true
      release()
      setDevice({})
    }
  }, [isOn, mode, facing])

  return device
}

/** Gives the type to capture in, and a function that makes the file. */
function chooseFormat(mode: Mode, rules: string[]) {
  const stem = `${mode}-${new Date().toLocaleString("sv").replace(/\D/g, "-")}`
  const formats = MODES[mode].formats
    .split(" ")
    .map((format) => ({
      type: format.split(":")[0] ?? "",
      name: `${stem}.${format.split(":")[1]}`,
    }))
    .filter(({ type }) => mode === "photo" || MediaRecorder.isTypeSupported(type))
  return (
    formats.find((format) => isAccepted(format, rules)) ?? formats[0] ?? { type: "", name: stem }
  )
}

/** Records until it is stopped, the device is released, or the next piece would not fit. */
function record(
  stream: MediaStream,
  mimeType: string,
  maxBytes: number,
  onEnd: (blob: Blob, isFull: boolean) => void,
) {
  const recorder = new MediaRecorder(stream, { mimeType })
  const pieces: Blob[] = []
  let bytes = 0
  const stop = () => recorder.state === "inactive" || recorder.stop()
  recorder.ondataavailable = ({ data }) => {
    bytes += data.size
    if (bytes <= maxBytes || pieces.length === 0) pieces.push(data)
    if (bytes > maxBytes) stop()
  }
  recorder.onstop = () => onEnd(new Blob(pieces), bytes > maxBytes)
  recorder.start(250)
  return stop
}

interface StudioProps {
  mode: Mode
  facing: Facing
  take: Take | undefined
  setTake(take?: Take): void
  putAside(): void
  close(): void
  chooseFile(): void
}

function Studio({ mode, take, setTake, putAside, close, chooseFile, ...props }: StudioProps) {
  const { messages } = useBlockText()
  const { uploader } = useUploadContext()
  const { ref, ...modalProps } = useModal(putAside)
  const [facing, setFacing] = useState(props.facing)
  const { stream, canSwitch, problem } = useDevice(mode, facing, !take)
  const [recording, setRecording] = useState<{ stop(): void }>()
  const videoRef = useRef<HTMLVideoElement>(null)
  const mainRef = useRef<HTMLButtonElement>(null)
  const id = useId()
  const { label, Icon } = MODES[mode]

  useEffect(() => mainRef.current?.focus(), [])
  useEffect(() => {
    if (videoRef.current) videoRef.current.srcObject = stream ?? null
  }, [stream])

  function capture() {
    const { state, display } = uploader.getSnapshot()
    const { name, type } = chooseFormat(mode, display.rules)
    function keep(blob: Blob | null, isFull?: boolean) {
      setRecording(undefined)
      if (blob?.size) setTake({ file: new File([blob], name, { type }), isFull })
    }
    const video = videoRef.current
    if (stream && mode !== "photo") {
      const used = display.multiple ? state.files.reduce((sum, file) => sum + file.size, 0) : 0
      const room = Math.min(state.maxFileSize, parseSize(display.maxTotalSize) - used)
      setRecording({ stop: record(stream, type, room, keep) })
    } else if (stream && video?.videoWidth) {
      const canvas = document.createElement("canvas")
      Object.assign(canvas, { width: video.videoWidth, height: video.videoHeight })
      canvas.getContext("2d")?.drawImage(video, 0, 0)
      canvas.toBlob(keep, type, 0.92)
    }
  }

  // One button for every step, so that focus stays on it.
  function step() {
    if (take) return messages.add
    if (problem) return messages.choose({ multiple: false })
    if (recording) return messages.stop
    return mode === "photo" ? messages.takePhoto : messages.record
  }
  function takeStep() {
    if (take || problem) close()
    if (take) uploader.pick([take.file])
    else if (problem) chooseFile()
    else if (recording) recording.stop()
    else capture()
  }

  return (
    <dialog
      ref={ref}
      data-slot="upload-camera"
      aria-labelledby={id}
      className={cn(
        "m-auto w-[calc(100%-2rem)] max-w-md cursor-auto grid-cols-1 gap-4 border bg-popover p-4 text-start font-normal text-popover-foreground shadow-lg backdrop:bg-black/50 open:grid",
        shapes.dialog,
        shapes.text,
      )}
      {...modalProps}
    >
      <h2 id={id} className={shapes.title}>
        {messages[label]}
      </h2>
      <div
        data-slot="upload-camera-stage"
        className={cn(
          "relative flex w-full flex-col items-center justify-center gap-3 overflow-hidden bg-muted text-muted-foreground",
          mode === "audio" ? "min-h-32" : "aspect-[4/3] max-h-[55dvh]",
          shapes.inset,
        )}
      >
        {take ? (
          <Review mode={mode} file={take.file} />
        ) : (
          <Icon aria-hidden className="size-8 shrink-0" />
        )}
        {!take && problem && (
          <p role="alert" className="text-balance px-4 text-center text-foreground">
            {messages[problem]}
          </p>
        )}
        {stream && mode !== "audio" && (
          <video
            ref={videoRef}
            autoPlay
            muted
            playsInline
            className={cn(FILLING, facing === "user" && "-scale-x-100")}
          />
        )}
        {recording && <Clock />}
      </div>
      <p role="status" className="text-muted-foreground empty:absolute">
        {take?.isFull && messages.recordingFull}
      </p>
      <div className="flex flex-wrap justify-end gap-2">
        {canSwitch && !recording && (
          <button
            type="button"
            aria-label={messages.switchCamera}
            className={cn(buttonVariants({ variant: "ghost" }), "me-auto")}
            onClick={() => {
              setFacing(facing === "user" ? "environment" : "user")
              mainRef.current?.focus()
            }}
          >
            <SwitchCameraIcon aria-hidden />
          </button>
        )}
        {take && (
          <button
            type="button"
            className={cn(buttonVariants({ variant: "ghost" }), "me-auto")}
            onClick={() => {
              setTake(undefined)
              mainRef.current?.focus()
            }}
          >
            {messages.tryAgain}
          </button>
        )}
        <button type="button" className={cn(buttonVariants())} onClick={close}>
          {messages.cancel}
        </button>
        <button
          ref={mainRef}
          type="button"
          data-slot="upload-camera-action"
          aria-disabled={!(stream || take || problem)}
          className={cn(buttonVariants({ variant: "default" }), "aria-disabled:opacity-50")}
          onClick={(event) => onFirstClick(event, takeStep)}
        >
          {step()}
        </button>
      </div>
    </dialog>
  )
}

const FILLING = "absolute inset-0 size-full bg-black object-contain"

function Review({ mode, file }: { mode: Mode; file: File }) {
  const ref = useRef<HTMLImageElement & HTMLVideoElement>(null)
  useEffect(() => {
    const url = URL.createObjectURL(file)
    ref.current?.setAttribute("src", url)
    return () => URL.revokeObjectURL(url)
  }, [file])
  const Media = mode === "photo" ? "img" : mode
  const props = mode === "photo" ? { alt: file.name } : { controls: true }
  return <Media ref={ref} className={mode === "audio" ? "max-w-[90%]" : FILLING} {...props} />
}

function Clock() {
  const { locale } = useUploadText()
  const [seconds, setSeconds] = useState(0)
  useEffect(() => {
    const timer = setInterval(() => setSeconds((before) => before + 1), 1000)
    return () => clearInterval(timer)
  }, [])
  const pad = (value: number) =>
    Math.floor(value).toLocaleString(locale, { minimumIntegerDigits: 2 })
  return (
    <span
      role="timer"
      className={cn(
        "absolute start-2 top-2 flex items-center gap-1.5 bg-background px-2 py-1 text-xs tabular-nums text-foreground shadow",
        shapes.pill,
      )}
    >
      <span
        className={cn(
          "size-2 animate-pulse bg-destructive motion-reduce:animate-none",
          shapes.pill,
        )}
      />
      <bdi dir="ltr">{`${pad(seconds / 60)}:${pad(seconds % 60)}`}</bdi>
    </span>
  )
}
