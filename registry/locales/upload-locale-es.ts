import type { AllMessages, Count, Files } from "@/lib/upload/messages"
import { counting } from "./counting"

const { number, plural } = counting("es")
const counted = (p: Count) =>
  plural(p, { one: "# archivo", many: "# de archivos", other: "# archivos" })
const named = (p: Files) => (p.count === 1 ? p.name : counted(p))
const families: Record<string, string> = {
  image: "imágenes",
  video: "vídeos",
  audio: "archivos de audio",
  text: "archivos de texto",
}

/** Model-translated, and not reviewed by a native speaker. Use it with `locale: "es"`. */
export const uploadLocaleEs: AllMessages = {
  // Refused picks
  typeFamily: (p) => families[p.family] ?? `archivos ${p.family}`,
  invalidType: (p) => `${p.name} no es de un tipo admitido; elige ${p.types}.`,
  invalidTypeReason: (p) => `Tipo no admitido; elige ${p.types}.`,
  tooLarge: (p) => `${p.name} ocupa ${p.size}; el límite es ${p.limit}.`,
  tooLargeReason: (p) => `Demasiado grande; el límite es ${p.limit}.`,
  tooMany: (p) => `No se añadió ${p.name}; el límite es de ${counted({ ...p, count: p.limit })}.`,
  tooManyReason: (p) => `No se añadió; el límite es de ${counted({ ...p, count: p.limit })}.`,
  duplicate: (p) =>
    p.name === p.original
      ? `${p.name} ya está en la lista.`
      : `${p.name} es un duplicado de ${p.original}.`,
  duplicateReason: "Ya está en la lista.",
  notPrepared: "No se pudo preparar el archivo para subirlo.",
  packageRefused: "No se puede añadir tal cual. Comprímelo y añade el archivo ZIP.",
  notAFile: "Eso es un enlace, no un archivo. Guárdalo primero en tu dispositivo y luego añádelo.",
  emptyFolder: "Esa carpeta no contiene archivos.",
  totalTooLarge: (p) =>
    `No se añadió ${p.name}; el límite para todos los archivos juntos es ${p.limit}.`,
  totalTooLargeReason: (p) =>
    `No se añadió; el límite para todos los archivos juntos es ${p.limit}.`,
  cropUnopened: "Esta imagen no se puede abrir para recortarla. Se puede subir sin recortar.",
  imageDamaged: "La imagen está dañada o tiene un formato que no se puede abrir.",
  imageTooLarge: "La imagen es demasiado grande para editarla en este navegador.",
  canvasBlocked: "Los ajustes de privacidad de este navegador impiden editar imágenes aquí.",
  locationNotRemoved: "No se pudo quitar la ubicación de la imagen, así que no se añadió.",

  // Failed uploads
  refused: "El servidor rechazó este archivo.",
  unauthorized: "Tu sesión está cerrada. Inicia sesión y vuelve a intentarlo.",
  forbidden: "No tienes permiso para subir este archivo.",
  sessionExpired: "Tu sesión ha caducado. Recarga la página y vuelve a intentarlo.",
  requestTooLarge: "El servidor rechazó la subida por ser demasiado grande.",
  tooBusy: "El servidor está muy ocupado. Vuelve a intentarlo más tarde.",
  linkExpired: "Este enlace ha caducado. Recarga la página y vuelve a intentarlo.",
  serverError: "El servidor tuvo un problema. Vuelve a intentarlo en un momento.",
  invalidResponse:
    "El servidor envió una respuesta inesperada. Vuelve a intentarlo o recarga la página.",
  storageFull: "El almacenamiento está lleno. Contacta con el propietario del sitio.",
  storageError: "El almacenamiento no aceptó el archivo. Vuelve a intentarlo en un momento.",
  blocked: "El almacenamiento no permite subidas desde este sitio. Contacta con su responsable.",
  stalled: "La subida se detuvo. Comprueba tu conexión y vuelve a intentarlo.",
  unknownError: "Algo salió mal. Vuelve a intentarlo.",
  unreadable: "El archivo ha cambiado o no se puede leer. Elígelo de nuevo.",
  networkError: "Falló la conexión. Comprueba tu red y vuelve a intentarlo.",
  needsReload: "Esta página está desactualizada. Recárgala y vuelve a intentarlo.",
  notSetUp: "Las subidas no están bien configuradas en este sitio. Contacta con su responsable.",
  fileNeeded: "Elige este archivo de nuevo para continuar.",
  fieldFile: "archivo",
  fieldName: "nombre del archivo",
  fieldSize: "tamaño del archivo",
  fieldType: "tipo de archivo",
  fieldHash: "suma de comprobación",

  // Spoken by screen readers
  saidAdded: (p) => `Se ${plural(p, { one: "añadió", other: "añadieron" })} ${named(p)}.`,
  saidStarted: (p) => `Subiendo ${named(p)}.`,
  saidCompleted: (p) => `Se ${plural(p, { one: "subió", other: "subieron" })} ${named(p)}.`,
  saidFailed: (p) =>
    `No se ${plural(p, { one: "pudo", other: "pudieron" })} subir ${named(p)}. ${p.reason}`,
  saidRemoved: (p) => `Se ${plural(p, { one: "quitó", other: "quitaron" })} ${named(p)}.`,
  saidRenamed: (p) => `Ahora se llama ${p.name}.`,
  saidReplaced: (p) => `Reemplazado: ${named(p)}.`,
  saidMoved: (p) =>
    `Se movió ${p.name} a la posición ${number(p.position, p)} de ${number(p.count, p)}.`,

  // Picking
  choose: (p) => (p.multiple ? "Elige archivos" : "Elige un archivo"),
  chooseFolder: "Elige una carpeta",
  orDrop: "o arrastra y suelta",
  dropHere: "Suelta para añadir",
  dropRefused: "Este tipo de archivo no se admite",
  limitCount: (p) => `hasta ${counted(p)}`,
  limitSize: (p) => (p.multiple ? `${p.limit} cada uno` : `hasta ${p.limit}`),
  limitTotal: (p) => `${p.limit} en total`,
  limitReached: "Límite alcanzado. Quita un archivo para añadir otro.",

  // A row's phase
  preparing: "Preparando",
  waiting: "Listo para subir",
  queued: "En cola",
  sending: "Subiendo",
  confirming: "Finalizando",
  checking: "Comprobando el archivo",
  retrying: "Reintentando",
  offline: "Esperando conexión",
  paused: "En pausa",
  added: "Añadido",
  complete: "Subido",

  // List and Errors
  list: "Archivos",
  progressOf: (p) => `Subiendo ${p.name}`,
  remove: (p) => `Quitar ${p.name}`,
  retry: (p) => `Reintentar ${p.name}`,
  pause: (p) => `Pausar ${p.name}`,
  resume: (p) => `Reanudar ${p.name}`,
  downloadFile: (p) => `Descargar ${p.name}`,
  replace: (p) => `Reemplazar ${p.name}`,
  replacing: (p) => `Reemplaza a ${p.name}`,
  rename: (p) => `Cambiar el nombre de ${p.name}`,
  newName: "Nombre nuevo",
  nameNeeded: "Escribe un nombre.",
  reorder: (p) => `Reordenar ${p.name}`,
  reorderHint: "Arrastra, usa las flechas o pulsa aquí y luego en el control de otro archivo.",
  chooseAgain: (p) => `Elegir ${p.name} de nuevo`,
  errors: "Problemas al subir",
  andMore: (p) => `y ${number(p.count, p)} más`,
  dismiss: "Cerrar",

  // Summary
  summary: (p) =>
    `${number(p.done, p)} de ${counted(p)} ${plural(p, { one: "subido", other: "subidos" })}`,
  summaryAdded: (p) => `Añadidos: ${number(p.done, p)} de ${number(p.count, p)}`,
  summaryFailed: (p) => `${number(p.count, p)} con error`,
  totalProgress: "Progreso total",
  speed: (p) => `${p.size}/s`,
  timeLeft: (p) => `Tiempo restante: ${p.time}`,
  start: "Subir",
  pauseAll: "Pausar",
  resumeAll: "Reanudar",
  clearAll: "Quitar todo",

  // Avatar and cropping
  choosePicture: "Elige una imagen",
  changePicture: "Cambiar imagen",
  removePicture: "Quitar imagen",
  cropTitle: "Recortar imagen",
  cropHint: "Arrastra la imagen o muévela con las flechas.",
  cropPosition: (p) => `${number(p.position, p)} de ${number(p.count, p)}`,
  cropSkip: "Omitir",
  cropCancelAll: "Cancelar el resto",
  cropFirstFrame: "Solo se conserva el primer fotograma.",
  zoom: "Zoom",
  cancel: "Cancelar",
  save: "Guardar",

  // Why a form can't be submitted
  required: "Añade un archivo.",
  fieldNeeded: (p) => `Completa los datos de ${p.name}.`,
  stillUploading: "Espera a que termine la subida.",
  stillPaused: "Reanuda o quita la subida en pausa.",
  stillFailed: "Reintenta o quita el archivo que falló.",

  // Composer
  messageLabel: "Mensaje",
  messagePlaceholder: "Escribe un mensaje…",
  attach: "Adjuntar archivos",
  send: "Enviar",
  sendWaiting: "Se enviará cuando terminen las subidas.",
  cancelSend: "Cancelar el envío",
  sendFailed: "El mensaje no se envió. Vuelve a intentarlo.",
  sendInterrupted: "Se interrumpió el envío. Comprueba si el mensaje llegó.",
  sendPending: "Un mensaje anterior se enviará cuando terminen sus subidas.",
  sendElsewhere: "Lo escribiste en otro lugar y solo puede enviarse allí.",
  sendCancelled: "Se canceló el envío.",
  sendAgain: "Volver a enviar",
  discard: "Descartar",
  stop: "Detener",

  // Tray
  tray: "Subidas",
  trayUploading: (p) => `Subiendo ${counted(p)}`,
  trayComplete: (p) => `${counted(p)} ${plural(p, { one: "subido", other: "subidos" })}`,
  trayFailed: (p) => `${counted(p)} sin subir`,
  trayDetails: "Detalles",
  cancelAll: "Cancelar todo",
  close: "Cerrar",

  // Table
  sortBy: "Ordenar por",
  columnName: "Nombre",
  columnSize: "Tamaño",
  columnStatus: "Estado",
  columnActions: "Acciones",
  retryFailed: (p) => `Reintentar ${number(p.count, p)} con error`,

  // Gallery and cover
  galleryHint: "Arrastra para reordenar. La primera foto es la portada.",
  cover: "Portada",
  makeCover: (p) => `Usar ${p.name} como portada`,
  altText: "Texto alternativo",
  altTextOf: (p) => `Texto alternativo de ${p.name}`,
  addCover: "Añadir portada",
  changeCover: "Cambiar portada",
  removeCover: "Quitar portada",

  // Viewer
  previousFile: "Archivo anterior",
  nextFile: "Archivo siguiente",
  filePosition: (p) => `${number(p.position, p)} de ${number(p.count, p)}`,
  download: "Descargar",
  openInTab: "Abrir en una pestaña nueva",
  textCut: "Solo se muestra el principio de este archivo.",
  noPreview: "Este archivo no se puede mostrar aquí.",

  // Checklist and camera
  requiredMark: "Obligatorio",
  takePhoto: "Hacer una foto",
  recordAudio: "Grabar sonido",
  recordVideo: "Grabar un vídeo",
  record: "Grabar",
  switchCamera: "Cambiar de cámara",
  tryAgain: "Reintentar",
  add: "Añadir",
  recordingFull: "La grabación se detuvo al llegar al tamaño máximo.",
  deviceRefused: "Se denegó el acceso. Permítelo en los ajustes del navegador o elige un archivo.",
  deviceMissing: "No se pudo usar ninguna cámara ni micrófono. Elige un archivo.",
  deviceInsecure: "Esta página no es segura, así que no puede grabar. Elige un archivo.",

  // Library
  library: "Tus archivos",
  search: "Buscar",
  noFiles: "No se encontraron archivos.",
  loading: "Cargando…",
  loadFailed: "No se pudieron cargar los archivos.",
  addCount: (p) => `Añadir ${counted(p)}`,
}
